// The two ways in which the edited plan becomes a job: the search mends it, or it is kept as it is.

import { ask, byId, element, locked, tell, text } from "../page.js";

export function mend(draft) {
  return locked(async () => {
    let stop = false;
    const stopper = element("button", { onclick: () => (stop = stopper.disabled = true) }, text("stop"));
    const progress = element("span", {}, text("mending"));
    tell("", progress, stopper);
    stopper.focus({ preventScroll: true });
    let answer = {};
    do {
      answer = await ask("mend", { plan: draft.now, job_id: answer.job_id, stop });
      progress.textContent = answer.waiting ?? "";
    } while (answer.waiting);
    if (answer.refused) return tell("bad", ...answer.refused);
    draft.change({ ...draft.now, ...answer.plan });
    tell("good", ...answer.said, element("a", { href: answer.address }, text("seeJob")));
  });
}

export function keep(draft, standard) {
  return locked(async () => {
    const answer = await ask("keep", { plan: draft.now, name: byId("name").value, standard });
    if (answer.refused) tell("bad", ...answer.refused);
    else draft.leaveFor(answer.address);
  });
}

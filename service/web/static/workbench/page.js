// What the editor and the grid take from their page: its data, its texts, and the way to the server.

export const byId = (id) => document.getElementById(id);
export const start = JSON.parse(byId("start").textContent);

export function text(name, values = {}) {
  return start.texts[name].replace(/\{(\w+)\}/g, (_, key) => values[key]);
}

// Children that are strings become text, never markup.
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function copyOf(template) {
  return byId(template).content.firstElementChild.cloneNode(true);
}

export const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

export function onFind(find) {
  byId("find").addEventListener("keydown", ({ key, target, isComposing }) => {
    if (key === "Enter" && !isComposing) find(target.value);
  });
}

// Shows the latest outcome, as sentences or elements. With none, it hides the note.
export function tell(tone, ...parts) {
  const note = byId("outcome");
  note.className = `note ${tone}`;
  note.replaceChildren(...parts.flatMap((part) => [part, " "]));
  note.hidden = !parts.length;
}

// The server's answer. Where it refuses or cannot be reached, `refused` holds sentences that say so.
export async function ask(action, body) {
  try {
    const response = await fetch(start.addresses[action], {
      method: "POST",
      headers: { "Content-Type": "application/json", Accept: "application/json" },
      body: JSON.stringify(body),
    });
    if (response.status === 401) return { refused: [text("signedOut")] };
    const answer = await response.json();
    return response.ok ? answer : { refused: [answer.detail], passing: response.status >= 500 };
  } catch {
    return { refused: [text("offline")], passing: true };
  }
}

// Asks one question at a time, always about the newest state, and passes on only an answer that still holds.
export function follower(action, question, answered) {
  let asking = false;
  let wanted = false;
  let retry;
  return async function follow() {
    wanted = true;
    if (asking) return;
    clearTimeout(retry);
    asking = true;
    let answer;
    while (wanted) {
      wanted = false;
      answer = await ask(action, question());
    }
    asking = false;
    answered(answer);
    if (answer.passing) retry = setTimeout(follow, 3000);
  };
}

// Nothing can be edited while the server works on it.
export async function locked(work) {
  const focused = document.activeElement;
  const parts = document.querySelectorAll("[data-locks]");
  for (const part of parts) part.inert = true;
  try {
    return await work();
  } finally {
    for (const part of parts) part.inert = false;
    focused.focus({ preventScroll: true });
  }
}

// The plan editor. Tasks are chosen, then moved: by a drag, by a place's button, or by the keyboard.

import { Draft } from "../draft.js";
import { ask, byId, follower, onFind, start, tell, text } from "../page.js";
import * as view from "./chart.js";
import { watchDrags } from "./dragging.js";
import { keepStop, moveFocus, rove } from "./focus.js";
import { after, before, showChosen, showFindings, timeOf } from "./panels.js";
import * as plans from "./plan.js";
import { keep, mend } from "./storing.js";

const bench = byId("bench");
const draft = new Draft(start.key, start.plan, changed, plans.storedForm(start.tasks));
const judge = follower("judge", () => ({ plan: draft.now }), judged);
let verdict = start.verdict;
let chosen = new Set();
let openPlaces = null; // A promise of the places that the chosen tasks may go to, by the station's key.
let unjudged = false;

function changed() {
  bench.ariaBusy = "true";
  judge();
  byId("cycle_time").value = draft.now.cycle_time;
  view.arrange(draft.now);
  keepStop();
  choose(chosen);
}

function judged(answer) {
  if (unjudged) tell("");
  unjudged = Boolean(answer.refused);
  if (unjudged) return tell("bad", ...answer.refused);
  verdict = answer;
  draft.amend(plans.asJudged(draft.now, verdict));
  view.arrange(draft.now);
  view.showVerdict(draft.now, verdict);
  showFindings(verdict, point);
  showChosen(chosen, verdict, point);
  bench.ariaBusy = "false";
}

function choose(tasks) {
  chosen = new Set(tasks);
  view.mark("chosen", chosen);
  view.mark("before", [...chosen].flatMap(before));
  view.mark("after", [...chosen].flatMap(after));
  bench.classList.toggle("choosing", chosen.size > 0);
  byId("pin").disabled = byId("take-out").disabled = byId("let-go").disabled = !chosen.size;
  byId("pin").textContent = text(plans.allPinned(draft.now, chosen) ? "unpin" : "pin");
  showChosen(chosen, verdict, point);
  view.light(null);
  const asked = (openPlaces = chosen.size ? placesFor(draft.now, chosen) : null);
  asked?.then((open) => asked === openPlaces && view.light(open));
}

async function placesFor(plan, tasks) {
  const { places = [] } = await ask("places", { plan, tasks: [...tasks] });
  const open = new Map();
  for (const place of places) {
    const { key } = plan.stations[place.station - 1];
    open.set(key, [...(open.get(key) ?? []), place]);
  }
  return open;
}

function point(tasks, number) {
  choose(tasks);
  const station = draft.now.stations[number - 1];
  const node = tasks.length ? view.taskNodes[tasks[0]] : view.stationNode(station?.key)?.querySelector(".label");
  node?.focus();
}

// Where the user names no leg: one that fits, else one that precedence allows, that the station works on, or the task's.
async function legFor(tasks, key) {
  if (start.legs.length === 1) return start.legs[0];
  const open = (await openPlaces)?.get(key) ?? [];
  const [first] = tasks;
  const home = plans.homeOf(draft.now, first);
  if (home?.station.key === key) return home.leg;
  const worked = plans.stationOf(draft.now, key).tasks.map(([, leg]) => leg);
  const allowed = (leg) => open.find((place) => place.leg === leg);
  const fit = (leg) => (allowed(leg) ? 2 - Boolean(allowed(leg).fault) : 0);
  const merit = (leg) => 4 * fit(leg) + 2 * worked.includes(leg) + (leg === home?.leg);
  return start.legs.toSorted((one, other) => merit(other) - merit(one))[0];
}

async function drop(target) {
  const tasks = chosen;
  if (!tasks.size) return;
  if (target === "tray") return carryOut(tasks, plans.takenOut(draft.now, tasks));
  const leg = target.leg ?? (await legFor(tasks, target.key));
  carryOut(tasks, plans.moved(draft.now, tasks, target.key, leg, target.ahead));
}

// The first moved task keeps the focus, so that it can be pinned or moved again.
function carryOut([first], plan) {
  choose([]);
  draft.change(plan);
  view.taskNodes[first].focus({ preventScroll: true });
}

const chosenOr = (node) => (chosen.size || !node.matches(".task") ? chosen : new Set([view.taskAt(node)]));

function toggle(tasks, adding) {
  const all = tasks.every((task) => chosen.has(task));
  if (adding) choose(all ? [...chosen].filter((task) => !tasks.includes(task)) : [...chosen, ...tasks]);
  else choose(all && chosen.size === tasks.length ? [] : tasks);
}

function close(key) {
  const station = view.stationNode(key);
  (station.previousElementSibling ?? station.nextElementSibling)?.querySelector(".label").focus();
  draft.change(plans.closed(draft.now, key));
}

function clicked(event) {
  const node = event.target.closest("button");
  const adding = event.shiftKey || event.ctrlKey || event.metaKey || event.pointerType !== "mouse";
  if (!node) return event.target.closest("select") || choose([]);
  if (node.matches(".task")) return toggle([view.taskAt(node)], adding);
  const key = view.keyAt(node);
  if (node.matches(".label")) toggle(plans.stationOf(draft.now, key).tasks.map(([task]) => task), adding);
  else if (node.matches(".place")) drop({ key, leg: node.dataset.leg });
  else if (node.matches(".close")) close(key);
  else draft.change(plans.opened(draft.now, key, Number(node.dataset.way)));
}

// Enter takes the chosen tasks to the row of places, where Enter puts them down.
function pickUp(node) {
  const task = view.taskAt(node);
  if (!chosen.has(task)) choose([...chosen, task]);
  const leg = plans.homeOf(draft.now, task)?.leg ?? "front";
  (node.closest(".station") ?? view.chart).querySelector(`.place[data-leg=${leg}]`).focus();
}

function keyPressed(event) {
  const node = event.target;
  if (!node.matches(".task, .label, .place") || event.ctrlKey || event.metaKey || event.altKey) return;
  const way = event.shiftKey && node.matches(".task") && { ArrowUp: 1, ArrowDown: -1 }[event.key];
  if (way) draft.change(plans.shifted(draft.now, view.taskAt(node), way));
  else if (event.key === "Enter" && node.matches(".task")) pickUp(node);
  else if (event.key.toLowerCase() === "p") draft.change(plans.pinToggled(draft.now, chosenOr(node)));
  else if (event.key === "Delete") draft.change(plans.takenOut(draft.now, chosenOr(node)));
  else if (!moveFocus(event)) return;
  event.preventDefault();
}

function letGo() {
  if (document.activeElement.matches(".place, #let-go")) view.taskNodes[[...chosen][0]]?.focus();
  choose([]);
}

// An id before a part of a name, and the next match each time.
function find(words) {
  const wanted = words.trim().toLowerCase();
  const tasks = [...start.tasks.keys()];
  const exact = tasks.filter((task) => start.tasks[task].id.toLowerCase() === wanted);
  const found = exact.length ? exact : tasks.filter((task) => view.taskTitle(task).toLowerCase().includes(wanted));
  if (!wanted || !found.length) return choose([]);
  const next = found[(found.findIndex((task) => chosen.has(task)) + 1) % found.length];
  choose([next]);
  rove(view.taskNodes[next]);
  view.taskNodes[next].scrollIntoView({ block: "nearest", inline: "center" });
}

const board = byId("board");
board.addEventListener("click", clicked);
board.addEventListener("keydown", keyPressed);
board.addEventListener("focusin", ({ target }) => target.matches(".task, .label") && rove(target));
board.addEventListener("change", ({ target }) => {
  draft.change(plans.staffed(draft.now, view.keyAt(target), target.value || null));
});
watchDrags(board, {
  drop,
  lift(task) {
    if (!chosen.has(task)) choose([task]);
    const what = chosen.size > 1 ? text("chosenTasks", { count: chosen.size }) : view.taskTitle(task);
    return text("task", { task: what, time: timeOf(chosen) });
  },
});
addEventListener("keydown", (event) => {
  if (bench.inert || event.target.matches("input:not([type=range])")) return;
  if (event.key === "Escape") letGo();
  else if (event.key === "a" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    choose([...start.tasks.keys()].filter((task) => !draft.now.pinned.includes(task)));
  } else draft.takesKey(event);
});

byId("pin").onclick = () => draft.change(plans.pinToggled(draft.now, chosen));
byId("take-out").onclick = () => drop("tray");
byId("let-go").onclick = letGo;
byId("mend").onclick = () => mend(draft);
byId("keep").onclick = () => keep(draft, false);
byId("keep-standard").onclick = () => keep(draft, true);
byId("cycle_time").onchange = ({ target }) => draft.change({ ...draft.now, cycle_time: target.value });
onFind(find);
byId("height").oninput = ({ target }) => view.chart.style.setProperty("--plot", `${target.value}px`);
byId("colour_by")?.addEventListener("change", ({ target }) => view.colourBy(target.value));

// The saved plan's verdict came with the page. A restored one needs its own, and is drawn over it until that comes.
if (draft.unsaved) {
  view.arrange(start.plan);
  view.showVerdict(start.plan, verdict);
  changed();
} else {
  byId("cycle_time").value = draft.now.cycle_time;
  judged(verdict);
  keepStop();
}

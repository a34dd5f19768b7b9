// The load chart. `arrange` puts the tasks where the plan has them, at once; `showVerdict` adds what the server found.

import { byId, copyOf, element, start, text } from "../page.js";

const HEADROOM = 1.2; // The chart is at least this many cycles tall.
const STEP = 0.2; // It grows by so many cycles at a time, so that most moves leave its scale alone.
const COLOURS = 10;

export const chart = byId("chart");
export const tray = byId("tray");
export const taskNodes = start.tasks.map(taskNode);
const stationNodes = new Map();
const arranged = new WeakMap(); // The station that a node shows.
const judged = new WeakMap(); // The verdict that a node shows, as text.

export const taskAt = (node) => Number(node.dataset.task);
export const keyAt = (node) => Number(node.closest(".station").dataset.key);
export const stationNode = (key) => stationNodes.get(key);

export function taskTitle(index) {
  const { id, name, line } = start.tasks[index];
  const title = `${id} ${name}`.trim();
  return start.two_lines ? text("onLine", { task: title, line }) : title;
}

function taskNode(task, index) {
  const node = element(
    "button",
    { className: `task line-${task.line}`, tabIndex: -1, ariaPressed: "false" },
    element("span", {}, element("i", {}, task.shown_time), element("b", {}, task.id), " ", task.name),
  );
  node.dataset.task = index;
  node.style.flexGrow = task.time;
  return node;
}

function newStationNode(key) {
  const node = copyOf("station");
  node.dataset.key = key;
  stationNodes.set(key, node);
  return node;
}

// Leaves alone the children that are in place, as one that is put back loses the focus and a touch.
function setChildren(parent, children) {
  const wanted = new Set(children);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = next.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

export function arrange(plan) {
  const focused = document.activeElement;
  const placed = new Set();
  for (const station of plan.stations) {
    const node = stationNodes.get(station.key) ?? newStationNode(station.key);
    for (const [task] of station.tasks) placed.add(task);
    if (arranged.get(node) !== station) arrangeStation(node, station);
  }
  const shown = new Set(plan.shown);
  for (const key of stationNodes.keys()) if (!shown.has(key)) stationNodes.delete(key);
  setChildren(chart, plan.shown.map(stationNode));

  const waiting = [...taskNodes.keys()].filter((task) => !placed.has(task));
  setChildren(tray.querySelector(".stack"), waiting.map((task) => taskNodes[task]));
  for (const task of waiting) describe(task, start.tasks[task].shown_time, "front");
  mark("pinned", plan.pinned);
  if (focused !== document.activeElement) focused.focus({ preventScroll: true });
}

function arrangeStation(node, station) {
  arranged.set(node, station);
  judged.delete(node);
  setChildren(node.querySelector(".stack"), station.tasks.map(([task]) => taskNodes[task]));
  const operator = node.querySelector("select");
  if (operator) operator.value = station.operator ?? "";
}

function describe(task, time, leg) {
  const node = taskNodes[task];
  node.querySelector("i").textContent = time;
  node.classList.toggle("back", leg === "back");
  node.title = node.ariaLabel = text(leg === "back" ? "taskOnBack" : "task", { task: taskTitle(task), time });
}

export function showVerdict(plan, verdict) {
  const tallest = Math.max(HEADROOM, ...verdict.stations.map(({ height, peak }) => Math.max(height, peak)));
  chart.style.setProperty("--cycle", 1 / (Math.ceil(tallest / STEP - 1e-9) * STEP));
  chart.style.setProperty("--limit", verdict.limit);
  chart.classList.toggle("limited", verdict.limit !== null);
  plan.stations.forEach(({ key }, index) => showStation(stationNode(key), verdict.stations[index]));
  mark("faulty", verdict.faulty);
  mark("moved", verdict.moves.map(([task]) => task));
}

function showStation(node, station) {
  const signature = JSON.stringify(station);
  if (judged.get(node) === signature) return;
  judged.set(node, signature);
  const part = (name) => node.querySelector(name);
  node.dataset.label = station.label;
  node.ariaLabel = text("station", { station: station.label });
  node.classList.toggle("faulty", station.faulty);
  node.classList.toggle("over", station.over);
  node.classList.toggle("has-peak", station.peak !== null);
  for (const name of ["height", "walk", "peak"]) node.style.setProperty(`--${name}`, station[name] ?? 0);
  part(".label").textContent = station.label;
  part(".total").textContent = station.load;
  part(".notes").replaceChildren(...station.notes.map((note) => element("li", {}, note)));
  for (const control of node.querySelectorAll("[data-says]")) {
    control.title = control.ariaLabel = text(control.dataset.says, { station: station.label });
  }
  const work = station.times.reduce((sum, [time]) => sum + time, 0) || 1;
  station.tasks.forEach(([task, leg], turn) => {
    const [time, shown] = station.times[turn];
    taskNodes[task].style.flexGrow = (1000 * time) / work;
    describe(task, shown, leg);
  });
}

const marked = {};

// Gives the class `name` to these tasks alone.
export function mark(name, tasks) {
  const wanted = new Set(tasks);
  const set = (task, on) => {
    taskNodes[task].classList.toggle(name, on);
    if (name === "chosen") taskNodes[task].ariaPressed = String(on);
    if (name === "pinned") taskNodes[task].ariaDescription = on ? text("pinned") : null;
  };
  for (const task of marked[name] ?? []) if (!wanted.has(task)) set(task, false);
  for (const task of wanted) set(task, true);
  marked[name] = wanted;
}

// `open` holds the places that precedence allows, by the station's key. Each says what the move would come to.
export function light(open) {
  for (const [key, node] of stationNodes) {
    const places = open?.get(key) ?? [];
    if (!places.length && !node.classList.contains("open")) continue;
    const best = places.find(({ fault }) => !fault) ?? places[0];
    node.classList.toggle("open", Boolean(best));
    node.classList.toggle("tight", Boolean(best?.fault));
    node.style.setProperty("--trial", best?.height ?? 0);
    node.dataset.outlook = outlook(best);
    for (const button of node.querySelectorAll(".place")) {
      const place = places.find(({ leg }) => leg === button.dataset.leg);
      button.classList.toggle("open", Boolean(place));
      button.classList.toggle("tight", Boolean(place?.fault));
      button.querySelector("b").textContent = place?.load ?? "";
      button.dataset.outlook = button.ariaDescription = outlook(place);
      button.title = outlook(place) || button.ariaLabel;
    }
  }
}

function outlook(place) {
  if (!place) return "";
  if (place.fault) return text("wouldBreak", place);
  return place.load ? text("wouldLoad", { time: place.load }) : text("allowed");
}

export function colourBy(attribute) {
  const valueOf = ({ attributes }) => (Object.hasOwn(attributes, attribute) ? String(attributes[attribute]).trim() : "");
  const values = new Map();
  start.tasks.forEach((task, index) => {
    const value = valueOf(task);
    const key = value.toLowerCase();
    if (value && !values.has(key)) values.set(key, { value, colour: values.size % COLOURS });
    taskNodes[index].dataset.colour = attribute ? (values.get(key)?.colour ?? "none") : "";
  });
  const keys = [...values.values()].slice(0, 2 * COLOURS).map(({ value, colour }) => {
    const key = element("span", { className: "chip" }, value);
    key.dataset.colour = colour;
    return key;
  });
  byId("colours").replaceChildren(...keys);
}

// The chart is one stop for the Tab key, and the arrow keys move within it. Only the station that has the focus
// offers its own controls to Tab.

import { clamp } from "../page.js";
import { chart, tray } from "./chart.js";

const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

let stops = [];

export function rove(node) {
  for (const stop of stops) stop.tabIndex = -1;
  stops = [node, ...(node.closest(".station")?.querySelectorAll(".tool, select") ?? [])];
  for (const stop of stops) stop.tabIndex = 0;
}

// After a change, the stop may be gone or in another station.
export function keepStop() {
  rove(stops[0]?.isConnected ? stops[0] : chart.querySelector(".task, .label"));
}

// Says whether the key was one that moves the focus.
export function moveFocus(event) {
  const node = event.target;
  const columns = [...chart.children, ...(tray.querySelector(".task") && !node.matches(".place") ? [tray] : [])];
  const far = { Home: [-Infinity, 0], End: [Infinity, 0], PageUp: [-10, 0], PageDown: [10, 0] };
  const step = STEPS[event.key] ?? far[event.key];
  if (!step) return false;
  const rungs = (column) =>
    node.matches(".place")
      ? [...column.querySelectorAll(".place")].reverse()
      : [...column.querySelectorAll(".label"), ...column.querySelectorAll(".task")];
  const own = node.closest(".station, #tray");
  const next = rungs(columns[clamp(columns.indexOf(own) + step[0], 0, columns.length - 1)]);
  next[clamp(rungs(own).indexOf(node) + step[1], 0, next.length - 1)].focus();
  return true;
}

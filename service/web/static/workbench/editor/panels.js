// What stands around the chart: the figures, the violations, and the facts of the chosen tasks or else the moves.

import { byId, element, start, text } from "../page.js";
import { taskTitle } from "./chart.js";

const MOST_LISTED = 30;

const successors = start.tasks.map(() => []);
start.tasks.forEach((task, index) => task.before.forEach((before) => successors[before].push(index)));

export const before = (task) => start.tasks[task].before;
export const after = (task) => successors[task];

// `point(tasks, number)` shows tasks, or a station, in the chart.
export function showFindings(verdict, point) {
  for (const [name, value] of Object.entries(verdict.figures)) byId(`figure-${name}`).textContent = value;
  byId("figure-verdict").className = `value ${verdict.violations.length ? "worse" : "better"}`;
  byId("cycle_time").placeholder = verdict.cycle_time;
  const entries = verdict.violations.map(({ detail, tasks, station }) =>
    element("li", {}, element("button", { className: "link", onclick: () => point(tasks, station) }, detail)),
  );
  byId("violations").replaceChildren(...entries);
  byId("remarks").replaceChildren(...verdict.remarks.map((remark) => element("li", {}, remark)));
}

export function showChosen(chosen, verdict, point) {
  const links = (tasks, title = taskTitle) => [
    ...tasks.slice(0, MOST_LISTED).map((task) =>
      element("button", { className: "link", onclick: () => point([task]) }, title(task)),
    ),
    ...(tasks.length > MOST_LISTED ? ["…"] : []),
  ];
  const [task] = chosen;
  const moves = new Map(verdict.moves.map(([moved, from, to]) => [moved, { from, to }]));
  const move = (moved) => `${taskTitle(moved)}: ${moves.get(moved).from} → ${moves.get(moved).to}`;
  let facts = [[text("moves"), links([...moves.keys()], move)]];
  if (chosen.size === 1) {
    facts = [
      [text("chosenTask"), [taskTitle(task)]],
      [text("time"), [start.tasks[task].shown_time]],
      [text("movedFrom"), moves.has(task) ? [moves.get(task).from] : []],
      [text("predecessors"), links(before(task))],
      [text("successors"), links(after(task))],
      ...start.tasks[task].facts.map(([name, value]) => [name, [value]]),
    ];
  } else if (chosen.size) {
    facts = [
      [text("time"), [timeOf(chosen)]],
      [text("chosenTasks", { count: chosen.size }), links([...chosen])],
    ];
  }
  const rows = facts
    .filter(([, values]) => values.length)
    .map(([name, values]) => element("div", {}, element("dt", {}, name), element("dd", {}, ...values)));
  byId("chosen").replaceChildren(...rows);
}

export function timeOf(tasks) {
  return String(Number([...tasks].reduce((sum, task) => sum + start.tasks[task].time, 0).toFixed(6)));
}

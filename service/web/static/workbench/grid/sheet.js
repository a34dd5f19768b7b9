// Draws the grid. Only the rows in sight are in the page, so thousands of tasks cost no more than twenty.

import { byId, clamp, copyOf, element, start, text } from "../page.js";
import { TIME, cellOf } from "./cells.js";

const ROW = 32; // Pixels, as in grid.css.
const MARGIN = 6; // Rows drawn beyond those in sight.
const GUTTER = 48;
const WIDTHS = {
  id: 84,
  name: 260,
  time: 84,
  predecessors: 170,
  station: 76,
  machine_time: 120,
  model: 116,
  attribute: 120,
};
const NARROW = { id: 62, name: 160, time: 66 }; // On a phone, these three are in sight together.
const NUMBERS = new Set(["time", "station", "machine_time", "model"]);

export const sheet = byId("sheet");
export const head = byId("head");
const body = byId("rows");
const cursor = byId("cursor");
let shown = null; // { grid, area, at, faults, means }
let headed = null;
let edges = []; // Where each column starts, and where the last ends.

// There is always a blank row to type in.
export const rowCount = (grid) => Math.max(grid.rows.length + 1, 12);
export const rowsInSight = () => Math.floor((sheet.clientHeight - head.offsetHeight) / ROW);
export const columnTitle = (column) => column.name || start.texts.roles[column.role];

export function draw(state) {
  shown = state;
  const { grid, at, faults } = state;
  if (headed !== grid.columns) drawHead(grid.columns);
  for (const input of head.querySelectorAll("input")) {
    const fault = faults.get(`${input.name},${input.closest("[data-column]").dataset.column}`);
    input.ariaInvalid = fault ? "true" : null;
    input.title = fault ?? "";
  }
  sheet.ariaRowCount = rowCount(grid) + 1;
  body.style.height = `${rowCount(grid) * ROW}px`;
  Object.assign(cursor.style, {
    top: `${at.row * ROW}px`,
    left: `${edges[at.column]}px`,
    width: `${edges[at.column + 1] - edges[at.column]}px`,
  });
  drawRows();
}

function drawHead(columns) {
  const sameRoles = headed?.length === columns.length && headed.every(({ role }, at) => role === columns[at].role);
  headed = columns;
  if (!sameRoles) {
    const widths = columns.map(({ role }) => (innerWidth < 600 && NARROW[role]) || WIDTHS[role]);
    edges = widths.reduce((sums, width) => [...sums, sums.at(-1) + width], [GUTTER]);
    sheet.style.setProperty("--columns", [GUTTER, ...widths].map((width) => `${width}px`).join(" "));
    head.replaceChildren(element("div", { role: "columnheader", ariaLabel: text("row") }), ...columns.map(heading));
  }
  for (const input of head.querySelectorAll("input")) {
    input.value = columns[input.closest("[data-column]").dataset.column][input.name];
  }
}

function heading({ role }, at) {
  const node = byId(`${role}-heading`)
    ? copyOf(`${role}-heading`)
    : element("div", { role: "columnheader", className: NUMBERS.has(role) ? "n" : "" }, start.texts.roles[role]);
  node.dataset.column = at;
  return node;
}

function drawRows() {
  const first = Math.max(0, Math.floor(sheet.scrollTop / ROW) - MARGIN);
  const end = Math.min(rowCount(shown.grid), first + Math.ceil(sheet.clientHeight / ROW) + 2 * MARGIN);
  // A row in sight keeps its nodes, as a click needs the same node from press to release.
  const kept = new Map([...body.children].map((node) => [Number(node.dataset.row), node]));
  for (const [row, node] of kept) {
    if (row < first || row >= end || node.children.length !== edges.length) {
      node.remove();
      kept.delete(row);
    }
  }
  let next = null;
  for (let row = end - 1; row >= first; row -= 1) {
    next = kept.get(row) ?? body.insertBefore(newRow(row), next);
    fillRow(next, row);
  }
}

function newRow(row) {
  const cells = shown.grid.columns.map(() => element("div", { role: "gridcell" }));
  const number = element("div", { role: "rowheader" }, String(row + 1));
  const node = element("div", { role: "row", ariaRowIndex: row + 2 }, number, ...cells);
  node.dataset.row = row;
  node.style.top = `${row * ROW}px`;
  return node;
}

function fillRow(node, row) {
  const { grid, area, faults, means } = shown;
  grid.columns.forEach(({ role }, column) => {
    const cell = node.children[column + 1];
    const own = cellOf(grid, row, column);
    const words = own || (column === TIME && means[row]) || "";
    const fault = faults.get(`${row},${column}`);
    if (cell.textContent !== words) cell.textContent = words;
    cell.className = `${NUMBERS.has(role) ? "n" : ""} ${own ? "" : "muted"}`;
    cell.ariaSelected = row >= area.top && row <= area.bottom && column >= area.left && column <= area.right;
    cell.ariaInvalid = fault ? "true" : null;
    cell.title = fault ?? (own.length > 12 ? own : "");
  });
}

// The cell under a pointer, or the nearest. A row's number has the column -1.
export function cellAt({ clientX, clientY }) {
  const { left, top } = body.getBoundingClientRect();
  const onNumber = clientX - sheet.getBoundingClientRect().left < GUTTER;
  return {
    row: clamp(Math.floor((clientY - top) / ROW), 0, rowCount(shown.grid) - 1),
    column: onNumber ? -1 : Math.min(edges.findLastIndex((edge) => edge <= clientX - left), edges.length - 2),
  };
}

export function reveal({ row, column }) {
  const lowest = (row + 1) * ROW + head.offsetHeight - sheet.clientHeight;
  sheet.scrollTop = clamp(sheet.scrollTop, lowest, row * ROW);
  sheet.scrollLeft = Math.min(Math.max(sheet.scrollLeft, edges[column + 1] - sheet.clientWidth), edges[column] - GUTTER);
}

sheet.addEventListener("scroll", () => shown && drawRows());
addEventListener("resize", () => shown && drawRows());

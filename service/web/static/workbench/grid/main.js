// The task grid: its tools, the clipboard, the server's findings, and saving.

import { Draft } from "../draft.js";
import { ask, byId, element, follower, locked, onFind, start, tell, text } from "../page.js";
import * as cells from "./cells.js";
import { cellsIn, clipOf } from "./clipboard.js";
import { Cursor } from "./cursor.js";
import { head } from "./sheet.js";

const PAUSE = 200; // Milliseconds without a change before the grid is checked.

const bench = byId("bench");
const draft = new Draft(start.key, start.grid, changed);
const cursor = new Cursor(draft);
const check = follower("check", () => ({ grid: draft.now }), checked);
let pause = null;
let unchecked = false;

function show() {
  for (const name of ["name", "time_unit"]) byId(name).value = draft.now[name];
  cursor.show();
}

function changed() {
  bench.ariaBusy = "true";
  show();
  clearTimeout(pause);
  pause = setTimeout(() => {
    pause = null;
    check();
  }, PAUSE);
}

function checked(answer) {
  if (pause) return;
  if (unchecked) tell("");
  unchecked = Boolean(answer.refused);
  if (unchecked) return tell("bad", ...answer.refused);
  showFindings(answer);
  bench.ariaBusy = "false";
}

// A fault's `row` is a number, or the name of a heading's field. With no column, it is the whole product's.
function showFindings({ faults, means, summary }) {
  const atCells = new Map();
  for (const { row, column, detail } of faults) {
    const key = `${row},${column}`;
    atCells.set(key, atCells.has(key) ? `${atCells.get(key)} ${detail}` : detail);
  }
  cursor.findings = { faults: atCells, means };
  cursor.show();
  byId("summary").textContent = summary;
  const entries = faults.map((fault) =>
    element("li", {}, element("button", { className: "link", onclick: () => goTo(fault) }, fault.place, " ", fault.detail)),
  );
  byId("faults").replaceChildren(...entries);
}

function goTo({ row, column }) {
  if (typeof row === "string") headingField(column, row)?.focus();
  else cursor.visit({ row: row ?? 0, column: column ?? 0 });
}

const headingField = (column, name) => head.querySelector(`[data-column="${column}"] [name=${name}]`);

async function paste(clip) {
  const texts = cellsIn(clip);
  const { top, left, bottom, right } = cursor.area;
  const width = texts[0].length;
  if (texts.length === 1 && width === 1) return draft.change(cells.filled(draft.now, cursor.area, () => texts[0][0]));
  const allChosen = left === 0 && bottom >= draft.now.rows.length - 1 && right === draft.now.columns.length - 1;
  const isWholeTable = top === 0 && width > 1 && (cells.isEmpty(draft.now) ? left <= cells.NAME : allChosen);
  const under = isWholeTable ? { ...draft.now, rows: [] } : draft.now;
  const column = isWholeTable ? firstColumnOf(texts) : left;
  if (column === null) return pasteTable(clip, cells.written(under, 0, 0, texts));
  draft.change(cells.written(under, top, column, texts));
  cursor.go({ row: top, column }, { row: top + texts.length - 1, column: column + width - 1 });
}

// Where a table starts if it has names and times alone, or the grid's own columns. Null for any other.
function firstColumnOf(texts) {
  const column = texts[0].length === 2 ? cells.NAME : cells.ID;
  const timed = (line) => !line.join("") || /^\s*\p{Nd}/u.test(line[cells.TIME - column] ?? "");
  return texts.every(timed) ? column : null;
}

// It is read as an uploaded one is. Failing that, its cells are put in as they are, to be corrected.
async function pasteTable(clip, asItIs) {
  const answer = await locked(() => ask("read", { grid: draft.now, text: clip }));
  draft.change(answer.grid ?? asItIs);
  tell("warning", ...(answer.said ?? answer.refused));
}

async function save(then) {
  cursor.commit();
  const answer = await locked(() => ask("save", { grid: draft.now, then }));
  if (answer.refused) {
    tell("bad", ...answer.refused);
  } else if (answer.faults) {
    tell("bad", text("notSaved"));
    showFindings(answer);
    goTo(answer.faults[0]);
  } else if (answer.grid) {
    draft.change(answer.grid);
    const link = element("a", { href: answer.address, target: "_blank" }, text("seeTheirs"));
    const clashes = answer.clashes.map((clash) => element("li", {}, clash));
    tell("warning", ...answer.said, link, element("ul", {}, ...clashes));
  } else {
    draft.leaveFor(answer.address);
  }
}

// The next cell after the present one that holds these words.
function find(words) {
  const { rows, columns } = draft.now;
  const [wanted, count] = [words.trim().toLowerCase(), rows.length * columns.length];
  const from = cursor.at.row * columns.length + cursor.at.column;
  for (let step = 1; wanted && step <= count; step += 1) {
    const place = (from + step) % count;
    const [row, column] = [Math.floor(place / columns.length), place % columns.length];
    if (!rows[row][column].toLowerCase().includes(wanted)) continue;
    cursor.visit({ row, column });
    return byId("find").focus();
  }
}

for (const kind of ["copy", "cut"]) {
  cursor.field.addEventListener(kind, (event) => {
    if (!cursor.ready) return;
    event.preventDefault();
    event.clipboardData.setData("text/plain", clipOf(cells.block(draft.now, cursor.area)));
    if (kind === "cut") draft.change(cells.filled(draft.now, cursor.area, () => ""));
  });
}
addEventListener("paste", (event) => {
  if (event.target.closest?.("input") || !cursor.ready || bench.inert) return;
  event.preventDefault();
  const clip = event.clipboardData.getData("text/plain");
  if (clip) paste(clip);
});

const columnOf = (node) => Number(node.closest("[data-column]").dataset.column);
head.addEventListener("change", ({ target }) => {
  draft.change(cells.headed(draft.now, columnOf(target), { [target.name]: target.value }));
});
head.addEventListener("click", ({ target }) => {
  if (target.matches("button")) {
    draft.change(cells.withoutColumn(draft.now, columnOf(target)));
    cursor.visit(cursor.at);
  } else if (target.matches("[data-column]")) {
    const column = columnOf(target);
    cursor.visit({ row: 0, column }, { row: draft.now.rows.length - 1, column });
  }
});

const tools = { "insert-rows": cells.withRows, "delete-rows": cells.withoutRows, chain: cells.chained };
for (const [id, change] of Object.entries(tools)) {
  byId(id).onclick = () => {
    draft.change(change(draft.now, cursor.area));
    cursor.visit(cursor.at);
  };
}
byId("rows-up").onclick = () => cursor.shiftRows(-1);
byId("rows-down").onclick = () => cursor.shiftRows(1);
for (const role of ["model", "attribute"]) {
  byId(`add-${role}`).onclick = () => {
    const column = cells.columnFor(draft.now, role);
    draft.change(cells.withColumn(draft.now, role));
    headingField(column, "name").focus();
  };
}
for (const name of ["name", "time_unit"]) {
  byId(name).onchange = ({ target }) => draft.change({ ...draft.now, [name]: target.value });
}
onFind(find);
byId("save").onclick = () => save("show");
byId("save-balance").onclick = () => save("balance");

if (draft.unsaved) changed();
else {
  show();
  checked(start.findings);
}
cursor.field.focus({ preventScroll: true });

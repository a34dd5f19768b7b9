// Choosing cells and typing in them, as in a spreadsheet. One real field lies over the present cell and always holds
// its text, selected, so that typing replaces it, with an input method for Chinese too.

import { byId, clamp, text } from "../page.js";
import * as cells from "./cells.js";
import { cellAt, columnTitle, draw, reveal, rowCount, rowsInSight } from "./sheet.js";

export class Cursor {
  field = byId("cell");
  at = { row: 0, column: cells.NAME };
  findings = { faults: new Map(), means: {} };
  #far = this.at; // The other corner of the chosen area.
  #mode = "ready"; // Or "typing", which an arrow key ends, or "editing", where it moves the caret.
  #rowStart = null; // The column where a run of Tab began, to which Enter returns.
  #draft;

  constructor(draft) {
    this.#draft = draft;
    this.field.addEventListener("keydown", (event) => this.#keyPressed(event));
    this.field.addEventListener("input", () => this.ready && this.#setMode("typing"));
    this.field.addEventListener("blur", () => document.hasFocus() && this.commit());
    this.field.addEventListener("focus", () => this.ready && this.field.select());
    const area = byId("cells");
    area.addEventListener("mousedown", (event) => this.#pressed(event));
    area.addEventListener("dblclick", () => this.ready && this.#edit());
    addEventListener("pagehide", () => this.commit());
  }

  get ready() {
    return this.#mode === "ready";
  }

  get area() {
    const [top, bottom] = [this.at.row, this.#far.row].sort((one, other) => one - other);
    const [left, right] = [this.at.column, this.#far.column].sort((one, other) => one - other);
    return { top, left, bottom, right };
  }

  show() {
    const grid = this.#draft.now;
    [this.at, this.#far] = [this.#within(this.at), this.#within(this.#far)];
    const { row, column } = this.at;
    draw({ grid, area: this.area, at: this.at, ...this.findings });
    const fault = this.findings.faults.get(`${row},${column}`);
    byId("cell-fault").textContent = fault ?? "";
    byId("selection").textContent = this.#remark();
    this.field.ariaInvalid = fault ? "true" : null;
    this.field.ariaLabel = text("cell", { column: columnTitle(grid.columns[column]), row: row + 1 });
    if (!this.ready) return;
    this.field.value = cells.cellOf(grid, row, column);
    if (document.activeElement === this.field) this.field.select();
  }

  go(at, far = at) {
    this.commit();
    [this.at, this.#far] = [this.#within(at), this.#within(far)];
    this.#rowStart = null;
    this.show();
  }

  // Also brings the cell into sight, and the keyboard to it.
  visit(at, far = at) {
    this.go(at, far);
    reveal(this.at);
    this.field.focus({ preventScroll: true });
  }

  commit() {
    if (this.ready) return;
    this.#setMode("ready");
    this.#draft.change(cells.typed(this.#draft.now, this.at.row, this.at.column, this.field.value));
  }

  // The selection goes with its rows.
  shiftRows(way) {
    this.commit();
    const grid = cells.rowsShifted(this.#draft.now, this.area, way);
    const step = grid === this.#draft.now ? 0 : way;
    this.#draft.change(grid);
    this.visit(...[this.at, this.#far].map(({ row, column }) => ({ row: row + step, column })));
  }

  // The sum of several cells in one column, or else the present task's predecessors by name.
  #remark() {
    const [grid, area] = [this.#draft.now, this.area];
    if (area.top < area.bottom) {
      const amounts = area.left === area.right && !["id", "predecessors", "station"].includes(grid.columns[area.left].role);
      const sum = amounts && cells.block(grid, area).reduce((total, [cell]) => total + Number(cell.replace(",", ".")), 0);
      return sum ? text("sum", { sum: Number(sum.toFixed(6)) }) : "";
    }
    const names = cells.predecessorsOf(grid, area.top).map(([id, name]) => `${id} ${name}`.trim());
    return names.length ? text("follows", { tasks: names.join(" · ") }) : "";
  }

  #within({ row, column }) {
    const grid = this.#draft.now;
    return { row: clamp(row, 0, rowCount(grid) - 1), column: clamp(column, 0, grid.columns.length - 1) };
  }

  #setMode(mode) {
    this.#mode = this.field.dataset.mode = mode;
  }

  #edit() {
    this.#setMode("editing");
    this.field.setSelectionRange(this.field.value.length, this.field.value.length);
  }

  #pressed(event) {
    if (event.button !== 0 || (event.target === this.field && !this.ready)) return;
    event.preventDefault();
    // A finger has no F2, and its double tap zooms: a second tap edits the cell.
    const tappedAgain = event.target === document.activeElement && matchMedia("(pointer: coarse)").matches;
    if (tappedAgain) return this.#edit();
    const first = cellAt(event);
    const wholeRows = first.column < 0;
    const reach = (at, { row, column }) => this.go(at, { row, column: wholeRows ? Infinity : column });
    reach(event.shiftKey ? { ...this.at, ...(wholeRows && { column: 0 }) } : first, first);
    this.field.focus({ preventScroll: true });
    const released = new AbortController();
    const stretch = (moved) => {
      reach(this.at, cellAt(moved));
      if (!wholeRows) reveal(this.#far);
    };
    addEventListener("mousemove", stretch, { signal: released.signal });
    addEventListener("mouseup", () => released.abort(), { signal: released.signal });
  }

  #keyPressed(event) {
    if (event.isComposing || event.keyCode === 229) return;
    const handled = this.#moves(event) || this.#switchesMode(event) || (this.ready && this.#commands(event));
    if (handled) event.preventDefault();
  }

  #moves({ key, shiftKey, ctrlKey, metaKey, altKey }) {
    const { row, column } = this.at;
    if (altKey) {
      const way = { ArrowUp: -1, ArrowDown: 1 }[key];
      if (way) this.shiftRows(way);
      return Boolean(way);
    }
    if (key === "Tab") {
      // Past either end of a row, Tab leaves the grid.
      const next = column + (shiftKey ? -1 : 1);
      if (!this.#draft.now.columns[next]) return false;
      const rowStart = this.#rowStart ?? column;
      this.visit({ row, column: next });
      this.#rowStart = rowStart;
      return true;
    }
    if (key === "Enter") {
      this.visit({ row: row + (shiftKey ? -1 : 1), column: this.#rowStart ?? column });
      return true;
    }
    const to = this.#mode !== "editing" && this.#target(key, shiftKey ? this.#far : this.at, ctrlKey || metaKey);
    if (!to || (!this.ready && ["Home", "End"].includes(key))) return false;
    this.go(shiftKey ? this.at : to, to);
    reveal(this.#far);
    return true;
  }

  #target(key, { row, column }, far) {
    const last = this.#draft.now.rows.length - 1;
    return {
      ArrowUp: { row: far ? 0 : row - 1, column },
      ArrowDown: { row: far ? last : row + 1, column },
      ArrowLeft: { row, column: far ? 0 : column - 1 },
      ArrowRight: { row, column: far ? Infinity : column + 1 },
      PageUp: { row: row - rowsInSight(), column },
      PageDown: { row: row + rowsInSight(), column },
      Home: { row: far ? 0 : row, column: 0 },
      End: { row: far ? last : row, column: Infinity },
    }[key];
  }

  #switchesMode({ key }) {
    if (key === "F2") this.#edit();
    if (key === "Escape") {
      this.#setMode("ready");
      this.go(this.at);
    }
    return key === "F2" || key === "Escape";
  }

  #commands(event) {
    const [grid, area] = [this.#draft.now, this.area];
    const command = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    if (event.key === "Delete" || event.key === "Backspace") {
      this.#draft.change(cells.filled(grid, area, () => ""));
    } else if (command === "d") {
      const source = area.top === area.bottom ? area.top - 1 : area.top;
      if (source >= 0) this.#draft.change(cells.filled(grid, area, (column) => cells.cellOf(grid, source, column)));
    } else if (command === "a") {
      this.go({ row: 0, column: 0 }, { row: grid.rows.length - 1, column: Infinity });
    } else {
      return this.#draft.takesKey(event);
    }
    return true;
  }
}

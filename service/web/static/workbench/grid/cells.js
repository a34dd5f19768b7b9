// The changes that can be made to a grid. Each gives a new grid. What its cells mean is the server's to say.
//
// A grid has the product's `name` and `time_unit`, the `revision` it started from, `columns` and `rows` of texts.
// A column has a `role`; that of a model or an attribute also has a `name`, and a model's a `share`.
// An area is { top, left, bottom, right }, with all four included.

export const [ID, NAME, TIME, PREDECESSORS] = [0, 1, 2, 3];

const LISTED = /"(?:[^"]|"")*"|[^\s,;，；、]+/g;
const blankRow = (grid) => grid.columns.map(() => "");
const isBlank = (row) => row.every((cell) => !cell);
const listed = (id) => (/[\s,;，；、"]/.test(id) ? `"${id.replaceAll('"', '""')}"` : id);

export const cellOf = (grid, row, column) => grid.rows[row]?.[column] ?? "";
export const isEmpty = (grid) => grid.rows.every(isBlank);

export function block(grid, { top, left, bottom, right }) {
  const span = (first, last) => Array.from({ length: last - first + 1 }, (_, step) => first + step);
  return span(top, bottom).map((row) => span(left, right).map((column) => cellOf(grid, row, column)));
}

// Rows and columns are added as needed, and a new task that has no id gets the next number.
export function written(grid, top, left, texts) {
  let wide = grid;
  const width = texts.reduce((most, line) => Math.max(most, line.length), 0);
  while (wide.columns.length < left + width) wide = withColumn(wide, "attribute");
  const rows = [...wide.rows];
  while (rows.length < top + texts.length) rows.push(blankRow(wide));
  const unnumbered = [];
  let changed = wide !== grid;
  texts.forEach((line, step) => {
    const old = rows[top + step];
    if (line.every((text, column) => text === old[left + column])) return;
    changed = true;
    rows[top + step] = old.toSpliced(left, line.length, ...line);
    if (isBlank(old) && !rows[top + step][ID]) unnumbered.push(top + step);
  });
  const [last, step] = numbering(rows);
  unnumbered.forEach((row, count) => (rows[row] = rows[row].with(ID, String(last + step * (count + 1)))));
  return changed ? { ...wide, rows } : grid;
}

// The highest number among the ids, and their step: 10, 20, 30 goes on with 40.
function numbering(rows) {
  const numbers = rows.filter((row) => /^\d{1,9}$/.test(row[ID])).map((row) => Number(row[ID]));
  const inTens = numbers.length > 0 && numbers.every((number) => number % 10 === 0);
  return [Math.max(0, ...numbers), inTens ? 10 : 1];
}

// A task's successors follow it to its new id.
export function typed(grid, row, column, text) {
  const next = written(grid, row, column, [[text]]);
  const [old, id] = [cellOf(grid, row, ID), text.trim()];
  const count = (wanted) => next.rows.filter((cells) => cells[ID].trim() === wanted).length;
  if (column !== ID || !old || !id || count(old) > 0 || count(id) > 1) return next;
  const rows = next.rows.map((cells) => {
    const renamed = cells[PREDECESSORS].replace(LISTED, (name) => (name === listed(old) ? listed(id) : name));
    return renamed === cells[PREDECESSORS] ? cells : cells.with(PREDECESSORS, renamed);
  });
  return { ...next, rows };
}

export function filled(grid, area, textAt) {
  const texts = block(grid, area).map((line) => line.map((_, step) => textAt(area.left + step)));
  return written(grid, area.top, area.left, texts);
}

// Each of these tasks gets the one above it as its predecessor, unless it has some already.
export function chained(grid, { top, bottom }) {
  let above = null;
  const rows = grid.rows.map((cells, row) => {
    const follows = row >= top && row <= bottom && above && cells[ID] && !cells[PREDECESSORS];
    const next = follows ? cells.with(PREDECESSORS, listed(above)) : cells;
    above = cells[ID].trim() || above;
    return next;
  });
  return { ...grid, rows };
}

export function withRows(grid, { top, bottom }) {
  if (top >= grid.rows.length) return grid;
  const added = Array.from({ length: bottom - top + 1 }, () => blankRow(grid));
  return { ...grid, rows: grid.rows.toSpliced(top, 0, ...added) };
}

export function withoutRows(grid, { top, bottom }) {
  return top < grid.rows.length ? { ...grid, rows: grid.rows.toSpliced(top, bottom - top + 1) } : grid;
}

// One row up (-1) or down (1).
export function rowsShifted(grid, { top, bottom }, way) {
  const [passed, to] = way < 0 ? [top - 1, bottom] : [bottom + 1, top];
  if (!grid.rows[passed] || !grid.rows[to]) return grid;
  return { ...grid, rows: grid.rows.toSpliced(passed, 1).toSpliced(to, 0, grid.rows[passed]) };
}

// The rows of the tasks that a row names as its predecessors.
export function predecessorsOf(grid, row) {
  const named = new Set(cellOf(grid, row, PREDECESSORS).match(LISTED));
  return named.size ? grid.rows.filter((cells) => named.has(listed(cells[ID].trim()))) : [];
}

// Models stand before attributes.
export function columnFor(grid, role) {
  const first = role === "model" ? grid.columns.findIndex((column) => column.role === "attribute") : -1;
  return first < 0 ? grid.columns.length : first;
}

export function withColumn(grid, role) {
  const at = columnFor(grid, role);
  const column = { role, name: "", share: role === "model" ? "1" : "" };
  return { ...grid, columns: grid.columns.toSpliced(at, 0, column), rows: grid.rows.map((row) => row.toSpliced(at, 0, "")) };
}

export function withoutColumn(grid, at) {
  return { ...grid, columns: grid.columns.toSpliced(at, 1), rows: grid.rows.map((row) => row.toSpliced(at, 1)) };
}

export function headed(grid, at, changes) {
  return { ...grid, columns: grid.columns.with(at, { ...grid.columns[at], ...changes }) };
}

// Reads the file again after each correction, and lets the range be dragged. The form works without this.

const form = document.getElementById("review");
const TYPED = ["name", "cycle_time"]; // They do not change how the file is read.
let pending;

// The form always holds every change since its last answer, so a later request can replace an earlier one.
async function readAgain() {
  pending?.abort();
  const { signal } = (pending = new AbortController());
  const sent = new FormData(form);
  form.dataset.reading = "";
  try {
    const response = await fetch(location.href, { method: "POST", body: sent, signal, headers: { Accept: "text/html" } });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const next = page.getElementById("review");
    if (!next) return form.submit(); // The page that says why.
    document.title = page.title;
    show(next, sent);
  } catch {
    if (signal.aborted) return;
    document.getElementById("unanswered").hidden = false;
  }
  delete form.dataset.reading;
}

// What the user is looking at stays where it is on the screen.
function show(next, sent) {
  const focused = document.activeElement.id;
  const anchor = () => form.querySelector(".cells") ?? form;
  const { scrollLeft, scrollTop } = anchor();
  const { top } = anchor().getBoundingClientRect();
  const field = (name, within) => within.querySelector(`[name="${name}"]`);
  for (const name of TYPED) {
    const [old, fresh] = [field(name, form), field(name, next)];
    if (old && fresh && old.value !== sent.get(name)) fresh.value = old.value;
  }
  for (const { id } of form.querySelectorAll("details[open]")) next.querySelector(`#${id}`)?.setAttribute("open", "");
  next.querySelector("[autofocus]")?.removeAttribute("autofocus");
  form.replaceChildren(...next.childNodes);
  anchor().scrollTo(scrollLeft, scrollTop);
  scrollBy(0, anchor().getBoundingClientRect().top - top);
  document.getElementById(focused)?.focus({ preventScroll: true });
}

form.addEventListener("change", ({ target }) => {
  if (!TYPED.includes(target.name) && target.type !== "radio") readAgain();
});
form.addEventListener("submit", () => pending?.abort());

// A mouse drags from corner to corner. A finger scrolls the sheet, so it taps the two corners instead.
let corner;
const cellOf = (event) => event.target.closest?.("td[data-cell]");

function pick(last) {
  const isBetween = (value, one, other) => (value - one) * (value - other) <= 0;
  for (const cell of form.querySelectorAll("td[data-cell]")) {
    const isIn =
      last &&
      isBetween(cell.cellIndex, corner.cellIndex, last.cellIndex) &&
      isBetween(cell.parentNode.rowIndex, corner.parentNode.rowIndex, last.parentNode.rowIndex);
    cell.classList.toggle("picked", Boolean(isIn));
  }
}

function finish() {
  const picked = [...form.querySelectorAll("td.picked")].map((cell) => cell.dataset.cell);
  if (picked.length > 1) {
    document.getElementById("range").value = `${picked[0]}:${picked.at(-1)}`;
    readAgain();
  } else pick(null);
  corner = null;
}

form.addEventListener("pointerdown", (event) => {
  if (event.pointerType === "touch" || event.button || !cellOf(event)) return;
  pick((corner = cellOf(event)));
});
form.addEventListener("pointerover", (event) => {
  if (event.pointerType !== "touch" && corner && event.buttons && cellOf(event)) pick(cellOf(event));
});
addEventListener("pointerup", (event) => {
  if (event.pointerType !== "touch") return corner && finish();
  const cell = cellOf(event);
  if (!cell) return;
  const isSecond = corner?.isConnected;
  if (!isSecond) corner = cell;
  pick(cell);
  if (isSecond) finish();
});

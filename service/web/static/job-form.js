// Fits the job form to what is chosen in it. Without this, all fields show, and a button loads what the products offer.

const form = document.getElementById("job");
const all = (selector) => form.querySelectorAll(selector);
let touched = false; // Whether anything but the first product has been changed.
let latest = 0;

// Shows the fields of the chosen goal, the layouts that fit the lines, and the unit of times.
function fit() {
  const [goal, first, second] = ["goal", "product_1", "product_2"].map((id) => document.getElementById(id));
  for (const part of all("[data-goal]")) {
    part.hidden = !part.dataset.goal.split(" ").includes(goal.value) && !part.querySelector("[aria-invalid]");
  }
  for (const layout of all("[data-two-lines]")) layout.disabled = !second.value;
  if (goal.value === "crew") document.getElementById("crew").closest("details").open = true;
  const unit = first.selectedOptions[0].dataset.unit;
  for (const { labels: [label] } of all("input.timed")) {
    label.dataset.words ??= label.textContent;
    label.textContent = label.dataset.words + (unit ? ` (${unit})` : "");
  }
}

// The server writes the form again, and the parts that depend on the products or the crew are taken from that.
async function loadOffer() {
  const turn = ++latest;
  const sent = new URLSearchParams(new FormData(form)).toString();
  const response = await fetch(form.getAttribute("action"), { method: "POST", body: new URLSearchParams(`${sent}&action=edit`) });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (turn !== latest || !response.ok) return;
  if (sent !== new URLSearchParams(new FormData(form)).toString()) return loadOffer(); // Typing went on meanwhile.
  for (const part of all("[data-offered]")) replace(part, page.getElementById(part.id));
  fit();
  const standard = form.querySelector("[data-if-untouched]");
  if (standard && !touched) location.replace(standard.href);
}

function replace(part, fresh) {
  const focused = part.contains(document.activeElement) && document.activeElement.name;
  const wasOpen = part.querySelector("details")?.open;
  part.replaceWith(fresh);
  if (wasOpen) fresh.querySelector("details")?.setAttribute("open", "");
  [...fresh.querySelectorAll("[name]")].findLast((field) => field.name === focused)?.focus();
}

// What was chosen or typed becomes a ticked chip, and the field is free for the next task.
function addTask(field) {
  const text = field.value.trim();
  if (!text) return;
  const chip = field.closest(".rules").querySelector("template").content.firstElementChild.cloneNode(true);
  Object.assign(chip.querySelector("input"), { name: field.name, value: text });
  chip.querySelector("span").textContent = text;
  field.before(chip);
  field.value = "";
}

// There is always a blank row for one more rule.
function keepBlankRow(rules) {
  const rows = rules.querySelector(".rows");
  const last = rows.lastElementChild;
  if (![...last.querySelectorAll("input")].some((field) => field.value)) return;
  const blank = last.cloneNode(true);
  blank.querySelectorAll(".chip").forEach((chip) => chip.remove());
  for (const field of blank.querySelectorAll("input")) {
    Object.assign(field, { name: `${rules.id}.${rows.children.length}`, value: "" });
  }
  rows.append(blank);
}

const isOffered = (text) => [...document.getElementById("tasks").options].some((option) => option.value === text);

form.addEventListener("input", ({ target, inputType }) => {
  touched ||= target.id !== "product_1";
  // Typing may pass through one task on its way to another: A1, A10.
  const isTyping = inputType === "insertCompositionText" || inputType?.startsWith("delete") || (inputType === "insertText" && !target.value.includes(" · "));
  if (target.matches("[data-adds]") && !isTyping && isOffered(target.value)) addTask(target);
  const rules = target.closest(".rules[data-several]");
  if (rules) keepBlankRow(rules);
});

form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing || !event.target.matches("[data-adds]")) return;
  event.preventDefault();
  addTask(event.target);
});

form.addEventListener("change", ({ target }) => {
  fit();
  if (["product_1", "product_2", "crew"].includes(target.id)) loadOffer();
});

addEventListener("pageshow", fit);
fit();

// What makes the pages nicer. They all work without it.

const all = (selector) => document.querySelectorAll(selector);
const pause = (seconds) => new Promise((resume) => setTimeout(resume, 1000 * seconds));

// The server holds each request for a moment, and answers 204 as soon as the work has ended.
async function follow(region) {
  for (;;) {
    let answered = false;
    try {
      const response = await fetch(region.dataset.live);
      if ([204, 401, 404].includes(response.status)) return location.reload();
      if (response.ok) {
        replace(region, await response.text());
        answered = true;
      }
    } catch {
      // The service may be restarting.
    }
    document.getElementById("offline").hidden = answered;
    await pause(answered ? 0.1 : 3);
  }
}

function replace(region, html) {
  const stops = () => [...region.querySelectorAll("a, [tabindex]")];
  const focused = stops().indexOf(document.activeElement);
  const scrolled = region.querySelector(".scroll")?.scrollLeft;
  region.innerHTML = html;
  stops()[focused]?.focus({ preventScroll: true });
  region.querySelector(".scroll")?.scrollTo(scrolled, 0);
}

// Shows the fields of the chosen goal, the layouts that fit the lines, and the unit of times.
function fitJobForm(form) {
  const { goal, product_1: first, product_2: second } = form.elements;
  for (const part of all("[data-goal]")) {
    part.hidden = part.dataset.goal !== goal.value && !part.querySelector("[aria-invalid]");
  }
  for (const layout of all("[data-two-lines]")) layout.disabled = !second.value;
  const unit = first.selectedOptions[0].dataset.unit;
  for (const { labels: [label] } of all("input.timed")) {
    label.dataset.words ??= label.textContent;
    label.textContent = label.dataset.words + (unit ? ` (${unit})` : "");
  }
}

// A second click must not start a second job.
function submitOnce(event) {
  if (event.target.hasAttribute("aria-busy")) event.preventDefault();
  event.target.setAttribute("aria-busy", "true");
  setTimeout(() => event.target.removeAttribute("aria-busy"), 10000);
}

const localTime = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
for (const time of all("time")) {
  time.title = time.textContent;
  time.textContent = localTime.format(new Date(time.dateTime));
}

for (const button of all("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => print());
}

for (const form of all("form[method=post]")) form.addEventListener("submit", submitOnce);
for (const form of all("form#job")) {
  fitJobForm(form);
  form.addEventListener("change", () => fitJobForm(form));
}

// Going back may bring a page's old state with it.
addEventListener("pageshow", () => {
  for (const form of all("form[aria-busy]")) form.removeAttribute("aria-busy");
  all("form#job").forEach(fitJobForm);
});

all("[data-live]").forEach(follow);

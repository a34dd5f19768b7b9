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

// A second click must not start a second job.
function submitOnce(event) {
  if (event.target.hasAttribute("aria-busy")) event.preventDefault();
  event.target.setAttribute("aria-busy", "true");
  setTimeout(() => event.target.removeAttribute("aria-busy"), 10000);
}

// In the page's language, as the reader's region writes it if the browser names one.
const { lang } = document.documentElement;
const locale = navigator.languages.find((each) => each.startsWith(lang)) ?? lang;
const localTime = new Intl.DateTimeFormat(locale, { dateStyle: "medium", timeStyle: "short" });
const localDay = new Intl.DateTimeFormat(locale, { dateStyle: "medium" });
for (const time of all("time")) {
  time.title = time.textContent;
  time.textContent = ("day" in time.dataset ? localDay : localTime).format(new Date(time.dateTime));
}

for (const button of all("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => print());
}

addEventListener("beforeprint", () => all("#moves details").forEach((list) => (list.open = true)));

// A link to #print opens the dialog, once: a reload does not.
if (location.hash === "#print") {
  addEventListener("load", () => {
    history.replaceState(null, "", location.pathname + location.search);
    print();
  });
}

for (const form of all("form[method=post]")) form.addEventListener("submit", submitOnce);
for (const form of all("form[data-at-once]")) form.addEventListener("change", () => form.requestSubmit());

// Going back may bring a page's old state with it.
addEventListener("pageshow", ({ persisted }) => {
  if (!persisted) return;
  for (const form of all("form[aria-busy]")) form.removeAttribute("aria-busy");
  for (const form of all("form[data-at-once]")) form.reset();
});

all("[data-live]").forEach(follow);

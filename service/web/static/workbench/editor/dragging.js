// Dragging tasks with a mouse, a pen or a finger. A finger first rests on a task, or takes one that is chosen
// already: otherwise it scrolls the chart.

import { byId } from "../page.js";
import { chart, keyAt, taskAt, tray } from "./chart.js";

const SLACK = 6; // Pixels that a press may wander before it is a drag, or a scroll.
const REST = 280; // Milliseconds.
const EDGE = 48; // Pixels from the edge at which a drag scrolls.

// `lift(task)` gives the words to carry. `drop(target)` gets "tray", or a station's key with a leg or a task.
export function watchDrags(area, { lift, drop }) {
  const carried = byId("carried");
  let press = null;
  let dragged = false;

  function begin() {
    press.lifted = dragged = true;
    carried.firstChild.textContent = lift(press.task);
    carried.hidden = false;
    area.classList.add("dragging");
    follow(press);
  }

  function follow(own) {
    if (press !== own) return;
    const frame = chart.getBoundingClientRect();
    chart.scrollLeft += pull(press.x, frame.left, frame.right);
    scrollBy(0, pull(press.y, 0, innerHeight));
    carried.style.translate = `${Math.min(press.x + 12, innerWidth - carried.offsetWidth)}px ${press.y - carried.offsetHeight - 14}px`;
    hover(document.elementFromPoint(press.x, press.y));
    requestAnimationFrame(() => follow(own));
  }

  function hover(node) {
    const under = new Set([".place", ".station", "#tray"].map((kind) => node?.closest(kind)).filter(Boolean));
    for (const each of area.querySelectorAll(".under")) if (!under.has(each)) each.classList.remove("under");
    for (const each of under) each.classList.add("under");
    const outlook = [...under][0]?.dataset.outlook ?? "";
    if (carried.lastChild.textContent !== outlook) carried.lastChild.textContent = outlook;
  }

  function end() {
    clearTimeout(press?.resting);
    press = null;
    carried.hidden = true;
    area.classList.remove("dragging");
    hover(null);
  }

  area.addEventListener("pointerdown", (event) => {
    end();
    dragged = false;
    const node = event.target.closest(".task");
    if (!node || event.button !== 0 || !event.isPrimary) return;
    const { clientX: x, clientY: y } = event;
    press = { task: taskAt(node), x, y, from: { x, y } };
    if (event.pointerType === "touch" && !node.matches(".chosen")) press.resting = setTimeout(begin, REST);
  });

  addEventListener("pointermove", (event) => {
    if (!press) return;
    Object.assign(press, { x: event.clientX, y: event.clientY });
    if (press.lifted || Math.hypot(press.x - press.from.x, press.y - press.from.y) < SLACK) return;
    if (press.resting) end();
    else begin();
  });

  addEventListener("pointerup", (event) => {
    const target = press?.lifted && targetAt(event.clientX, event.clientY);
    end();
    if (target) drop(target);
  });

  addEventListener("pointercancel", end);
  addEventListener("keydown", (event) => event.key === "Escape" && end());
  area.addEventListener("touchmove", (event) => press?.lifted && event.preventDefault(), { passive: false });
  area.addEventListener("contextmenu", (event) => press && event.preventDefault());
  // The click that ends a drag chooses nothing. One from the keyboard has no count.
  area.addEventListener("click", (event) => dragged && event.detail && event.stopPropagation(), true);
}

function pull(at, low, high) {
  return (Math.max(0, at - (high - EDGE)) - Math.max(0, low + EDGE - at)) / 2;
}

function targetAt(x, y) {
  const node = document.elementFromPoint(x, y);
  if (tray.contains(node)) return "tray";
  const station = node?.closest(".station");
  if (!station) return null;
  if (node.matches(".place")) return { key: keyAt(node), leg: node.dataset.leg };
  // A bar is read upwards, so the first task above the pointer comes next.
  const above = [...station.querySelectorAll(".task:not(.chosen)")].find((task) => {
    const { top, height } = task.getBoundingClientRect();
    return top + height / 2 < y;
  });
  return { key: keyAt(node), ahead: above && taskAt(above) };
}

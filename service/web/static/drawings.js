// Fits the drawings to the screen and to paper. Without it, each prints shrunk to one page.

// A browser would break a tall picture anywhere, even through a station. So paper gets
// a copy in pieces, cut where the drawing marks a break.
function piecesOf(svg) {
  const { width, height } = svg.viewBox.baseVal;
  const tops = [0, ...[...svg.querySelectorAll(".break")].map((mark) => Number(mark.dataset.y))];
  const pieces = tops.map((top, index) => {
    const piece = svg.cloneNode(false);
    const tall = (tops[index + 1] ?? height) - top;
    piece.setAttribute("viewBox", `0 ${top} ${width} ${tall}`);
    piece.setAttribute("height", tall);
    return piece;
  });
  let index = 0;
  for (const shape of svg.children) {
    if (shape.matches(".break")) index += 1;
    else pieces[index].append(shape.cloneNode(true));
  }
  return pieces;
}

async function sourceOf(image) {
  const response = await fetch(image.src, { cache: "force-cache" });
  return new DOMParser().parseFromString(await response.text(), "image/svg+xml").documentElement;
}

async function fitDrawing(frame) {
  const picture = frame.querySelector("img, svg");
  const linked = picture.matches("img");
  if (linked && !picture.complete) await new Promise((loaded) => picture.addEventListener("load", loaded));
  const { width, height } = linked ? { width: picture.naturalWidth, height: picture.naturalHeight } : picture.viewBox.baseVal;
  if (!width) return;
  frame.closest(".card").style.setProperty("--width", width);
  const floors = frame.closest(".floors")?.style;
  floors?.setProperty("--widest", Math.max(width, Number(floors.getPropertyValue("--widest"))));

  const fitsAnyPage = height < 0.6 * width;
  if (fitsAnyPage || frame.closest(".no-print")) return;
  const svg = linked ? await sourceOf(picture).catch(() => null) : picture;
  if (!svg?.querySelector(".break")) return;
  const copy = Object.assign(document.createElement("div"), { className: "pieces print-only" });
  copy.append(...piecesOf(svg));
  frame.after(copy);
  frame.classList.add("no-print");
}

document.querySelectorAll(".drawing").forEach(fitDrawing);

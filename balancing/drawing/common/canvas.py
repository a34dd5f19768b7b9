"""The only module that writes SVG. Shapes carry presentation attributes, so a strict content policy allows them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

import svgwrite  # type: ignore[import-untyped]

from balancing.drawing.common.text import FAMILY, Font, clean
from balancing.drawing.common.theme import INK, PAPER

Anchor = Literal["start", "middle", "end"]
Point = tuple[float, float]


def point(x: float, y: float) -> str:
    """A point in path data."""
    return f"{_short(x)} {_short(y)}"


class Canvas:
    """A picture of a known width that grows downwards. svgwrite escapes all text and attributes."""

    def __init__(self, width: float) -> None:
        self.width = round(width)
        self._svg = svgwrite.Drawing(
            debug=False, role="img", font_family=FAMILY, text_rendering="geometricPrecision", stroke_linejoin="round"
        )
        self._parent = self._svg
        self.rect(0, 0, self.width, 0, fill=PAPER)
        self._background = self._svg.elements[-1]

    @contextmanager
    def group(self, kind: str, tooltip: str = "") -> Iterator[None]:
        """Gathers what is drawn meanwhile as one thing, such as a station."""
        outer = self._parent
        self._parent = outer.add(self._svg.g(class_=kind))
        if tooltip:
            self._parent.set_desc(title=clean(tooltip))
        yield
        self._parent = outer

    def allow_break(self, y: float) -> None:
        """Marks a height at which a printed page may end. What is drawn from now on must lie below it."""
        self._svg.add(self._svg.g(class_="break", data_y=_short(y)))

    def rect(self, x: float, y: float, width: float, height: float, *, fill: str = "none", **look: str | float) -> None:
        self._parent.add(self._svg.rect((_short(x), _short(y)), (_short(width), _short(height)), fill=fill, **look))

    def path(self, data: str, *, fill: str = "none", **look: str | float) -> None:
        if data:
            self._parent.add(self._svg.path(data, fill=fill, **look))

    def line(self, start: Point, end: Point, **look: str | float) -> None:
        self.path(f"M{point(*start)}L{point(*end)}", fill="none", **look)

    def text(self, x: float, y: float, text: str, font: Font, *, fill: str = INK, anchor: Anchor = "start") -> None:
        """One line of text, whose middle is at height `y`."""
        if not (text := clean(text)):
            return
        element = self._svg.text(text, (_short(x), _short(y + 0.35 * font.size)), font_size=font.size, fill=fill)
        if font.bold:
            element["font-weight"] = "bold"
        if anchor != "start":
            element["text-anchor"] = anchor
        self._parent.add(element)

    def finish(self, height: float, title: str, description: str) -> str:
        height = round(height)
        self._background["height"] = height
        self._svg.update({"width": self.width, "height": height, "viewBox": f"0 0 {self.width} {height}"})
        self._svg.set_desc(clean(title), clean(description))
        return str(self._svg.tostring())


def _short(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")

"""The only module that writes SVG. Shapes carry presentation attributes, so a strict content policy allows them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal
from xml.etree.ElementTree import Element, SubElement, tostring

from balancing.drawing.common.text import FAMILY, Font, clean, storable
from balancing.drawing.common.theme import INK, PAPER

Anchor = Literal["start", "middle", "end"]
Point = tuple[float, float]


def point(x: float, y: float) -> str:
    """A point in path data."""
    return f"{_short(x)} {_short(y)}"


class Canvas:
    """A picture of a known width that grows downwards. ElementTree escapes all text and attributes."""

    def __init__(self, width: float) -> None:
        self.width = round(width)
        look = _attributes(font_family=FAMILY, text_rendering="geometricPrecision", stroke_linejoin="round")
        self._svg = self._parent = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "role": "img", **look})
        self._title, self._description = self._add("title"), self._add("desc")
        self._background = self._add("rect", x=0, y=0, width=self.width, fill=PAPER)

    @contextmanager
    def group(self, kind: str, tooltip: str = "", **data: str | int) -> Iterator[None]:
        """Gathers what is drawn meanwhile as one thing, such as a station. `data` tells a page which one it is."""
        outer = self._parent
        self._parent = self._add("g", class_=kind, **{f"data_{name}": value for name, value in data.items()})
        if tooltip:
            self._add("title").text = clean(tooltip)
        yield
        self._parent = outer

    def allow_break(self, y: float) -> None:
        """Marks a height at which a printed page may end. What is drawn from now on must lie below it."""
        SubElement(self._svg, "g", _attributes(class_="break", data_y=_short(y)))

    def rect(self, x: float, y: float, width: float, height: float, *, fill: str = "none", **look: str | float) -> None:
        self._add("rect", x=_short(x), y=_short(y), width=_short(width), height=_short(height), fill=fill, **look)

    def path(self, data: str, *, fill: str = "none", **look: str | float) -> None:
        if data:
            self._add("path", d=data, fill=fill, **look)

    def line(self, start: Point, end: Point, **look: str | float) -> None:
        self.path(f"M{point(*start)}L{point(*end)}", fill="none", **look)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        font: Font,
        *,
        fill: str = INK,
        anchor: Anchor = "start",
        upwards: bool = False,
    ) -> None:
        """One line of text, whose middle is at height `y`. `upwards` turns it round that point."""
        if not (text := clean(text)):
            return
        element = self._add("text", x=_short(x), y=_short(y + 0.35 * font.size), font_size=font.size, fill=fill)
        element.text = text
        if font.bold:
            element.set("font-weight", "bold")
        if anchor != "start":
            element.set("text-anchor", anchor)
        if upwards:
            element.set("transform", f"rotate(-90 {point(x, y)})")

    def finish(self, height: float, title: str, description: str) -> str:
        height = round(height)
        self._background.set("height", str(height))
        self._svg.attrib |= _attributes(width=self.width, height=height, viewBox=f"0 0 {self.width} {height}")
        self._title.text, self._description.text = clean(title), clean(description)
        return tostring(self._svg, encoding="unicode")

    def _add(self, tag: str, **attributes: str | float) -> Element:
        return SubElement(self._parent, tag, _attributes(**attributes))


def _attributes(**values: str | float) -> dict[str, str]:
    """`stroke_width` becomes `stroke-width`, and `class_` becomes `class`."""
    return {name.rstrip("_").replace("_", "-"): storable(str(value)) for name, value in values.items()}


def _short(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")

"""The colours and sizes that the drawings share."""

from typing import NamedTuple

PAPER = "#ffffff"
INK = "#1b2733"
MUTED = "#51606f"
OUTLINE = "#8494a4"
FAINT = "#dfe5eb"
ALARM = "#b3261e"
ALARM_TINT = "#fbe0dd"

MARGIN = 24
NATURAL_WIDTH = 900  # What a drawing fills when its content allows.
WIDEST = 1280  # Past this, a drawing folds or turns.
MOST_DETAILED_STATIONS = 150


class Colours(NamedTuple):
    solid: str
    on_solid: str
    tint: str
    edge: str


# Blue and orange stay apart in every common colour blindness, and dark and light stay apart in greyscale.
LINE_COLOURS = {
    1: Colours(solid="#1f5c99", on_solid=PAPER, tint="#cfe1f3", edge="#1f5c99"),
    2: Colours(solid="#f7b955", on_solid=INK, tint="#fff0d3", edge="#a86a00"),
}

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
SHARED_COLOURS = Colours(solid="#d9c8ee", on_solid=INK, tint="#ece3f7", edge="#6b46a1")
WALK_COLOURS = Colours(solid="#e8ecf0", on_solid=INK, tint="#e8ecf0", edge=MUTED)
NO_VALUE_COLOURS = Colours(solid="#b9c3cd", on_solid=INK, tint=FAINT, edge=OUTLINE)
OTHER_VALUE_COLOURS = Colours(solid=MUTED, on_solid=PAPER, tint=FAINT, edge=MUTED)
# For an attribute's values. All but the last three are from Okabe and Ito's palette for colour-blind readers.
VALUE_COLOURS = tuple(
    Colours(solid, on_solid, tint=solid, edge=solid)
    for solid, on_solid in (
        ("#0072b2", PAPER),
        ("#e69f00", INK),
        ("#cc79a7", INK),
        ("#f0e442", INK),
        ("#009e73", INK),
        ("#56b4e9", INK),
        ("#d55e00", INK),
        ("#4b2e83", PAPER),
        ("#a6d9a0", INK),
        ("#6b4226", PAPER),
    )
)

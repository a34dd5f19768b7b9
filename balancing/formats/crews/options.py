"""What a caller can say about a skill matrix."""

from dataclasses import dataclass

from balancing.formats.options import OPTION_CHOICES, OPTION_HELP
from balancing.times import TIME_UNITS

CREW_OPTION_HELP = {
    "sheet": "The sheet that holds the skill matrix.",
    "range": "Where the matrix is, header included, such as A3:F15.",
    "orientation": "Whether the people run down the sheet or across it.",
    "name_column": "The column of the people's names, by its header or letter.",
    "skip_rows": "All rows of the range that are not people, such as 7,12-14, or none.",
    "columns": "Whether the columns are skills, such as machine types, or tasks.",
    "values": "What the cells hold. With tick, any mark or level above 0 means the standard speed.",
    "time_unit": "The unit of the file's times, where it states none.",
    "encoding": OPTION_HELP["encoding"],
    "delimiter": OPTION_HELP["delimiter"],
}
CREW_OPTION_CHOICES: dict[str, tuple[str, ...]] = {
    "orientation": OPTION_CHOICES["orientation"],
    "columns": ("skills", "tasks"),
    "values": ("percent", "factor", "time", "tick"),
    "time_unit": TIME_UNITS,
}


@dataclass(frozen=True, kw_only=True)
class CrewOptions:
    """`CREW_OPTION_HELP` says what each means."""

    sheet: str | None = None
    range: str | None = None
    orientation: str | None = None
    name_column: str | None = None
    skip_rows: str | None = None
    columns: str | None = None
    values: str | None = None
    time_unit: str | None = None
    encoding: str | None = None
    delimiter: str | None = None

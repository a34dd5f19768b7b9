"""What a caller can say about a file, and how large a file may be."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from balancing.formats.faults import FileFault, fault
from balancing.messages import Message
from balancing.times import TIME_UNITS

MAX_ID_LENGTH = 200
MAX_NAME_LENGTH = 1000
MAX_OPTION_LENGTHS = {"skip_rows": 200_000}  # Any other is as long as a name.
MAX_REPEATS = 200
NONE = "none"
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")

OPTION_HELP = {
    "name": "The product's name.",
    "sheet": "The sheet that holds the tasks.",
    "range": "Where the table is, header included, such as A6:D13. Several are read one after the other.",
    "header_rows": "How many rows the header takes.",
    "orientation": "Whether the tasks run down the sheet or across it.",
    "skip_rows": "All rows of the range that are not tasks, such as 7,12-14, or none.",
    "id_column": "The column of the ids, by its header or letter. With none, the tasks are numbered.",
    "name_column": "The column of the names, or none.",
    "time_column": "The column of the times. Several are added.",
    "model_column": "A column with the times of one model.",
    "machine_time_column": "The column of the machine times, or none.",
    "predecessors_column": "The column of the precedences, or none.",
    "successors_column": "A column of successors, or none.",
    "station_column": "The column of today's stations, or one column for each station, or headings, or none.",
    "attribute_column": "A column to keep as an attribute, or none.",
    "precedence_sheet": "The sheet that holds the precedences, or none.",
    "precedence_range": "Where a separate table of precedences is.",
    "time_unit": "The product's unit. Times that state another one are converted.",
    "file_unit": "The unit of the file's bare numbers, whatever the file says.",
    "batch": "How many pieces each time in the file is for.",
    "order": "For a table with no precedences: each task after the one above it, or any order.",
    "encoding": "Of a text file, such as cp1251.",
    "delimiter": "Of a text file: one character, tab, space or none.",
    "decimal_mark": "What 1,250 and 1.250 mean.",
    "clock": "What 1:40 means.",
    "dash": "Whether 2-5 is two tasks or four.",
    "matrix": "Whether a 1 puts the row's task first, or the column's.",
}
OPTION_CHOICES: dict[str, tuple[str, ...]] = {
    "header_rows": ("0", "1", "2"),
    "orientation": ("down", "across"),
    "time_unit": TIME_UNITS,
    "file_unit": (*TIME_UNITS, "ms", "cmin", "dmh", "tmu"),
    "order": ("chain", "free"),
    "decimal_mark": ("point", "comma"),
    "clock": ("mm:ss", "hh:mm"),
    "dash": ("list", "range"),
    "matrix": ("row_first", "column_first"),
}
REPEATED_OPTIONS = frozenset(
    {"range", *(f"{role}_column" for role in ("time", "model", "predecessors", "successors", "station", "attribute"))}
)


@dataclass(frozen=True)
class ReadOptions:
    """Each option states one part of the mapping; `OPTION_HELP` says which. `REPEATED_OPTIONS` also take a list."""

    name: str | None = None
    sheet: str | None = None
    id_column: str | None = None
    time_column: str | Sequence[str] | None = None
    predecessors_column: str | Sequence[str] | None = None
    station_column: str | Sequence[str] | None = None
    precedence_sheet: str | None = None
    time_unit: str | None = None
    order: str | None = None
    encoding: str | None = None
    decimal_mark: str | None = None
    clock: str | None = None
    dash: str | None = None
    matrix: str | None = None
    range: str | Sequence[str] | None = None
    header_rows: int | str | None = None
    orientation: str | None = None
    delimiter: str | None = None
    skip_rows: str | None = None
    name_column: str | None = None
    model_column: str | Sequence[str] | None = None
    machine_time_column: str | None = None
    successors_column: str | Sequence[str] | None = None
    attribute_column: str | Sequence[str] | None = None
    precedence_range: str | None = None
    file_unit: str | None = None
    batch: int | str | None = None

    def all(self, option: str) -> list[str]:
        """The values of an option, which are none where it is not stated."""
        return _values(getattr(self, option))

    def faults(self) -> Iterator[FileFault]:
        return option_faults(vars(self), OPTION_CHOICES)


def is_storable(text: str) -> bool:
    """Whether a database can hold `text`."""
    return not _UNSTORABLE.search(text)


def _values(value: object) -> list[str]:
    listed = value if isinstance(value, list | tuple) else [value]
    return [str(each) for each in listed if each not in (None, "")]


def option_faults(options: Mapping[str, object], all_choices: Mapping[str, tuple[str, ...]]) -> Iterator[FileFault]:
    for option, value in options.items():
        values, choices = _values(value), all_choices.get(option, ())
        longest, most = MAX_OPTION_LENGTHS.get(option, MAX_NAME_LENGTH), MAX_REPEATS * (option in REPEATED_OPTIONS) or 1
        if len(values) > most:
            cause = Message("file_option_repeated", "there are more values than the limit of {most}", most=most)
        elif not all(is_storable(each) and len(each) <= longest for each in values):
            cause = Message("file_option_text", "the value must be text of at most {most} characters", most=longest)
        elif values and choices and values[0] not in choices:
            cause = Message("file_option_choice", "the value is not one of the choices")
        elif values and option == "batch" and not (values[0].isdecimal() and 0 < int(values[0]) <= 10**6):
            cause = Message("file_option_batch", "a batch is a whole number from 1 to 1,000,000")
        else:
            continue
        yield fault(cause, parameter=option, choices=choices)


@dataclass(frozen=True)
class ReadLimits:
    tasks: int = 10_000
    arcs: int = 200_000
    largest_time: int = 10**9
    unpacked_bytes: int = 128 * 2**20

    @property
    def rows(self) -> int:
        """More rows than this cannot be so few tasks."""
        return 2 * self.tasks + 1000

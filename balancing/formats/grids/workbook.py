"""An xlsx workbook to sheets, in bounded time and memory."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from functools import cache
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE, is_date_format
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.datetime import from_excel
from openpyxl.xml.constants import SHARED_STRINGS

from balancing.formats.faults import Findings, InvalidFile, Place, fault, over_limit, refusal
from balancing.formats.grids.sheet import MOST_SHEETS, Sheet
from balancing.formats.grids.worksheet import SheetReader, damaged, shared_strings
from balancing.formats.words.cells import Date, HoursAndMinutes, Number
from balancing.formats.words.vocabulary import fold, unit_named
from balancing.messages import Message

# Parsing costs by the XML element, and 128 MiB holds twenty million of them.
_MOST_ELEMENTS = 1_500_000
_STYLE_COST = 5  # An element outside the cells becomes a far heavier object.
_CHUNK = 2**20
_EMPTY_CELLS = re.compile(rb'(?:<c r="[^<>]*+(?:(?<=/)>|></c>))++')
_EMPTY_ROWS = re.compile(rb'(?:<row r="[^<>]*+(?:(?<=/)>|>\s*+</row>)\s*+)++')
_ASIAN_FORMATS = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd") | {32: "h:mm", 33: "h:mm:ss"}


@contextmanager
def blaming_the_file() -> Iterator[None]:
    """Around calls of zipfile and openpyxl only, from which a damaged file surfaces as almost any type."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # They are about features that it would not save.
            yield
    except (InvalidFile, MemoryError):
        raise
    except Exception as error:
        raise damaged() from error


def too_many_cells() -> InvalidFile:
    cause = Message(
        "file_workbook_cells", "the workbook has more cells than the limit allows; copy the tasks to a new workbook"
    )
    return refusal(cause)


def part_names(data: bytes, limit: int) -> list[str]:
    """Of a zip archive, which may unpack to `limit` bytes."""
    with blaming_the_file():
        return _Archive(data, limit).namelist()


def is_wanted(name: str, is_visible: bool, named: Collection[str], findings: Findings) -> bool:
    """A hidden sheet is read only where an option names it."""
    if not (wanted := is_visible or fold(name) in map(fold, named)):
        findings.skip(Message("file_hidden_sheet", "hidden"), Place(name))
    return wanted


class _Archive(zipfile.ZipFile):
    """Gives out its parts without their empty rows and cells, and only so much in all."""

    def __init__(self, data: bytes, limit: int) -> None:
        super().__init__(io.BytesIO(data))
        self.bytes_left = self.limit = limit
        self.elements_left = _MOST_ELEMENTS
        self._spend(sum(part.file_size for part in self.infolist()))
        self.bytes_left = limit

    def _spend(self, size: int) -> None:
        self.bytes_left -= size
        if self.bytes_left < 0:
            cause = Message(
                "file_unpacked",
                "the workbook unpacks to more than the limit of {most} MiB unpacked",
                most=f"{self.limit / 2**20:g}",
            )
            raise InvalidFile([replace(fault(cause), limit="unpacked_bytes")])

    def open(self, name: Any, *_: Any, **__: Any) -> io.BytesIO:
        info = self.getinfo(name)
        self._spend(info.file_size)
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile("workbooks are deflated")
        cost = 1 if re.search("worksheets/|[sS]trings", name) else _STYLE_COST
        kept = io.BytesIO()
        with super().open(info) as part:  # It stops at the declared size, and then checks the sum.
            while chunk := part.read(_CHUNK):
                xml = _EMPTY_ROWS.sub(b"", _EMPTY_CELLS.sub(b"", chunk))
                self.elements_left -= cost * (xml.count(b"<") - xml.count(b"</"))
                if self.elements_left < 0:
                    raise too_many_cells()
                kept.write(xml)
        kept.seek(0)
        return kept


def read_xlsx(data: bytes, named: Collection[str], unpacked_bytes: int, findings: Findings) -> list[Sheet]:
    with blaming_the_file():
        reader: Any = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        reader.archive = archive = _Archive(data, unpacked_bytes)
        reader.read_manifest()
        part = reader.package.find(SHARED_STRINGS)
        strings = None if part is None else archive.open(part.PartName[1:])
        reader.read_workbook()
        apply_stylesheet(archive, reader.wb)
        recalculates = b'fullCalcOnLoad="1"' in archive.read(reader.parser.workbook_part_name)
        entries = list(reader.parser.find_sheets())
    if len(entries) > MOST_SHEETS:
        raise over_limit("sheets", MOST_SHEETS)
    codes = {str(index): style.numFmtId for index, style in enumerate(reader.wb._cell_styles)}
    own_formats = dict(enumerate(reader.wb._number_formats, BUILTIN_FORMATS_MAX_SIZE))

    @cache
    def converter(style: str) -> Callable[[float], str]:
        code = codes.get(style, 0)
        number_format = own_formats.get(code) or _ASIAN_FORMATS.get(code) or BUILTIN_FORMATS.get(code, "")
        return _converter(number_format[:255], reader.wb.epoch)

    cells = SheetReader(
        shared_strings(strings) if strings else [], converter, recalculates, *_marking_styles(reader.wb)
    )
    sheets = []
    for entry, link in entries:
        if is_wanted(entry.name, entry.state == "visible", named, findings) and "chartsheet" not in link.Type:
            with blaming_the_file():
                part = archive.open(link.target)
            sheets.append(cells.read(entry.name, part))
    return sheets


def _marking_styles(book: Any) -> tuple[set[str], dict[str, int]]:
    """The styles that strike through, and those that indent."""
    fonts = {index for index, font in enumerate(book._fonts) if font.strike}
    indents = {index: int(alignment.indent) for index, alignment in enumerate(book._alignments) if alignment.indent}
    styles = {str(index): style for index, style in enumerate(book._cell_styles)}
    return (
        {index for index, style in styles.items() if style.fontId in fonts},
        {index: indents[style.alignmentId] for index, style in styles.items() if style.alignmentId in indents},
    )


def _converter(number_format: str, epoch: Any) -> Callable[[float], str]:
    """How a number in this format reads."""
    codes = re.sub(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]', "", number_format.split(";")[0].lower())
    if not is_date_format(number_format):
        unit = "".join(re.findall(r'"([^"]*)"', number_format.split(";")[0])).strip()
        unit = unit or "".join(re.findall(r"\\(\w)", number_format.split(";")[0]))
        suffix = f" {unit}" if unit_named(unit) else ""
        return lambda value: Number(plain_number(value) + suffix)
    if "s" in codes and not re.search("[dy]", codes):
        return clock_text
    if "h" in codes and not re.search("[dy]", codes):
        return lambda value: (
            HoursAndMinutes(clock_text(value)[:-3]) if clock_text(value).endswith(":00") else clock_text(value)
        )
    return lambda value: Date(str(from_excel(value, epoch))[:10] if 1 <= value < 2_900_000 else value)


def plain_number(value: float) -> str:
    """The fifteen digits that a spreadsheet shows."""
    return str(value) if isinstance(value, int) else f"{Decimal(f'{value:.15g}'):f}"


def clock_text(days: float) -> str:
    seconds, millis = divmod(round(abs(days) * 86_400_000), 1000)
    text = f"{'-' if days < 0 else ''}{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{text}.{millis:03}" if millis else text

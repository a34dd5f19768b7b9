"""Products and crews from the files that engineers have, and plans as spreadsheets. See docs/formats.md."""

from balancing.formats.crews.options import CREW_OPTION_CHOICES, CREW_OPTION_HELP, CrewOptions
from balancing.formats.crews.read import CrewReading, read_crew
from balancing.formats.documents.json_product import ANSWER_FIELDS
from balancing.formats.faults import FileFault, InvalidFile
from balancing.formats.options import (
    MAX_ID_LENGTH,
    MAX_NAME_LENGTH,
    OPTION_CHOICES,
    OPTION_HELP,
    REPEATED_OPTIONS,
    ReadLimits,
    ReadOptions,
)
from balancing.formats.read import read_product
from balancing.formats.reading import Reading
from balancing.formats.write.comparison import comparison_xlsx
from balancing.formats.write.product import product_csv, product_xlsx
from balancing.formats.write.result import result_csv, result_xlsx

__all__ = [
    "ANSWER_FIELDS",
    "CREW_OPTION_CHOICES",
    "CREW_OPTION_HELP",
    "MAX_ID_LENGTH",
    "MAX_NAME_LENGTH",
    "OPTION_CHOICES",
    "OPTION_HELP",
    "REPEATED_OPTIONS",
    "CrewOptions",
    "CrewReading",
    "FileFault",
    "InvalidFile",
    "ReadLimits",
    "ReadOptions",
    "Reading",
    "comparison_xlsx",
    "product_csv",
    "product_xlsx",
    "read_crew",
    "read_product",
    "result_csv",
    "result_xlsx",
]

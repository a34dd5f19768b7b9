"""Products from the files that engineers have, and plans as spreadsheets. See docs/formats.md."""

from balancing.formats.faults import FileFault, InvalidFile
from balancing.formats.json_product import ANSWER_FIELDS
from balancing.formats.options import (
    MAX_ID_LENGTH,
    MAX_NAME_LENGTH,
    OPTION_CHOICES,
    OPTION_HELP,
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
    "MAX_ID_LENGTH",
    "MAX_NAME_LENGTH",
    "OPTION_CHOICES",
    "OPTION_HELP",
    "FileFault",
    "InvalidFile",
    "ReadLimits",
    "ReadOptions",
    "Reading",
    "comparison_xlsx",
    "product_csv",
    "product_xlsx",
    "read_product",
    "result_csv",
    "result_xlsx",
]

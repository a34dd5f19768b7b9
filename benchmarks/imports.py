"""Time and memory of importing large and hostile workbooks, beside a bare read by openpyxl.

Run with `python -m benchmarks.imports`. Each read has a process of its own, so that its peak memory is its own.
"""

import io
import multiprocessing
import random
import resource
import sys
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal

import openpyxl

from balancing.formats import InvalidFile, product_xlsx, read_product
from balancing.product import Product, Task

SHEET = "xl/worksheets/sheet1.xml"
MILLION = range(20, 1_000_020)


def tasks(count: int) -> bytes:
    rng = random.Random(0)
    listed = [
        Task(
            f"T{number}",
            Decimal(rng.randint(10, 999)) / 10,
            tuple(f"T{rng.randrange(number)}" for _ in range(min(number, 3))),
            f"Fit part {number}",
        )
        for number in range(count)
    ]
    return product_xlsx(Product(tuple(listed)))


def padded(rows: Iterable[bytes]) -> bytes:
    """Ten tasks, and then these rows."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(tasks(10))) as source, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            head, end, tail = source.read(name).replace(b'"A1:D11"', b'"A1:D1000019"').partition(b"</sheetData>")
            with target.open(name, "w") as part:
                part.write(head)
                part.writelines(rows if name == SHEET else ())
                part.write(end + tail)
    return file.getvalue()


def ods(rows: Iterable[str]) -> bytes:
    """A header, and then these rows."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table")
    )
    table = f'<table:table table:name="Tasks">{ods_row(["id", "time", "predecessors"])}{"".join(rows)}</table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target:
        target.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        target.writestr("META-INF/manifest.xml", "<manifest/>")
        target.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return file.getvalue()


def ods_row(cells: Iterable[str], down: int = 1, across: int = 1) -> str:
    cell = f'<table:table-cell table:number-columns-repeated="{across}" office:value-type="string" office:string-value='
    own = "".join(f'{cell}"{text}"/>' for text in cells)
    return f'<table:table-row table:number-rows-repeated="{down}">{own}</table:table-row>'


def workbooks() -> Iterator[tuple[str, bytes, bool]]:
    """A name, the file, and whether a bare read ends soon enough to compare with."""
    yield "10,000 tasks", tasks(10_000), True
    yield "1,000,000 empty rows", padded(b'<row r="%d"/>' % row for row in MILLION), True
    cells = b"".join(b'<c r="%c%%(row)d" s="1"/>' % letter for letter in b"ABCD")
    styled = b'<row r="%(row)d">' + cells + b"</row>"
    yield "1,000,000 rows of formatted empty cells", padded(styled % {b"row": row} for row in MILLION), False
    yield "120 MiB of cells", padded(b"<row><c><v>1</v></c></row>" * 40_000 for _ in range(120)), False
    yield "1 GiB unpacked", padded(b" " * 2**20 for _ in range(1024)), False
    yield "ods, 10,000 tasks", ods(ods_row([f"T{n}", "12.5", f"T{n // 2}" if n else ""]) for n in range(10_000)), False
    yield "ods, one cell repeated 16,000 million times", ods([ods_row(["x"], 1_000_000, 16_000)]), False
    yield "ods, one cell repeated 10 million times", ods([ods_row(["x"], 10_000, 1000)]), False


def imported(data: bytes) -> str:
    try:
        return f"{len(read_product(data).product.tasks):,} tasks"
    except InvalidFile as error:
        return f"refused: {str(error).split(';')[0]}"


def bare(data: bytes) -> str:
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    return f"{sum(1 for _ in book.worksheets[0].values):,} rows"


def measure(read: Callable[[bytes], str], data: bytes) -> tuple[str, float, float]:
    start = time.perf_counter()
    outcome = read(data)
    peaks = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    peak = max(peaks) / (2**20 if sys.platform == "darwin" else 2**10)
    return outcome, time.perf_counter() - start, peak


def main() -> None:
    print("| Workbook | Import (s) | Bare read (s) | Ratio | Peak (MiB) | Outcome |\n" + "| --- " * 6 + "|")
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver"), max_tasks_per_child=1) as pool:
        for name, data, comparable in workbooks():
            outcome, seconds, peak = pool.submit(measure, imported, data).result()
            base = pool.submit(measure, bare, data).result()[1] if comparable else None
            compared = f"{base:.2f} | {seconds / base:.2f}" if base else "- | -"
            print(f"| {name} | {seconds:.2f} | {compared} | {peak:.0f} | {outcome} |", flush=True)


if __name__ == "__main__":
    main()

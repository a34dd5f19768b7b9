"""A random product, laid out at random on a sheet among titles, notes and other tables."""

import csv
import io
import random
from decimal import Decimal
from typing import NamedTuple

import xlsxwriter
from openpyxl.utils import get_column_letter

from balancing.product import Product, Task

NAMES = [
    *["Fit base", "Mount stem", "Wire socket", "Check total height", "Time the motor", "Pack", "Inspect", "Label"],
    *["Total check", "Cycle the switch", "Output shaft", "Note the serial", "Start", "Station clamp", "Solder"],
]
HEADERS = {
    "id": ["Task", "No.", "ID", "Op no.", "Vorgang", "工序号", "Kennbuchstabe"],
    "name": ["Description", "Name", "Libellé", "What"],
    "time": ["Time", "Time (s)", "Duration", "Task time", "Zeit", "作业时间", "Wert"],
    "predecessors": ["Predecessors", "Depends on", "Vorgänger", "紧前作业", "Needs"],
    "attribute": ["Side", "Tool", "Class"],
}
TITLES = [
    [["Line balance of the desk lamp"]],
    [["Product:", "Lamp", "Date:", "May"], ["Operation:", "Assembly", "Time:", "08:00"]],
    [["Cycle time", 60], ["Demand", 400]],
    [["Prepared by", "J. Doe"], ["Revision", 3]],
]
NOTES = [[["Source: our own study"]], [["Checked by", "A. N. Other"]], [["Stations needed", 3], ["Efficiency", 0.9]]]
TABLES = [
    [["Station", "Tasks", "Load"], [1, "A B", 20], [2, "C", 7.5]],
    [["Part", "Qty", "Price"], ["Screw", 4, 0.1], ["Base", 1, 3], ["Shade", 1, 2]],
    [["Shift", "Start", "Hours"], ["Early", "06:00", 8], ["Late", "14:00", 8]],
    [["Task", "Time", "Predecessors"], ["X", 4, None], ["Y", 9, "X"]],
    [["Operator", "Skill"], ["Ana", 3], ["Bo", 2], ["Chen", 4]],
]


class Layout(NamedTuple):
    product: Product
    cells: dict[tuple[int, int], object]
    mapping: dict[str, str]

    def csv(self):
        rows, columns = (range(1, max(each) + 1) for each in zip(*self.cells, strict=True))
        text = io.StringIO()
        csv.writer(text).writerows([self.cells.get((row, column)) for column in columns] for row in rows)
        return text.getvalue().encode()

    def xlsx(self):
        file = io.BytesIO()
        with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
            sheet = book.add_worksheet()
            for (row, column), value in self.cells.items():
                sheet.write(row - 1, column - 1, value)
        return file.getvalue()


def _product(rng, roles):
    count = rng.randint(2, 12)
    numbered = [lambda n: chr(65 + n), lambda n: str(n + 1), lambda n: str(10 * n + 10), lambda n: f"OP{n + 1}"]
    ids = list(map(rng.choice(numbered), range(count))) if "name" in roles or rng.random() < 0.7 else NAMES[:]
    ids = ids if len(ids) == count else rng.sample(ids, count)
    whole = rng.random() < 0.5
    tasks = [
        Task(
            task_id,
            Decimal(rng.randint(1, 9)) if whole else Decimal(rng.randint(1, 400)) / 10,
            tuple(rng.sample(ids[:index], min(index, rng.choice([0, 1, 1, 2]) + (index == 1)))),
            rng.choice(NAMES) if "name" in roles else "",
            attributes={roles["attribute"]: rng.choice(["Front", "Rear"])} if "attribute" in roles else {},
        )
        for index, task_id in enumerate(ids)
    ]
    return Product(tuple(tasks))


def _value(task, role, separator):
    if role == "time":
        return float(task.time) if task.time % 1 else int(task.time)
    value = {"id": task.id, "name": task.name, "predecessors": separator.join(task.predecessors)}.get(role)
    value = next(iter(task.attributes.values())) if value is None else value
    return int(value) if value.isdecimal() else value or None


def layout(seed):
    rng = random.Random(seed)
    roles = {
        r: rng.choice(words) for r, words in HEADERS.items() if r not in ("name", "attribute") or rng.random() < 0.5
    }
    order = list(roles) if rng.random() < 0.7 else rng.sample(list(roles), len(roles))
    product, separator, across = _product(rng, roles), rng.choice([", ", ";"]), rng.random() < 0.4
    lines = [[roles[role] for role in order], *([_value(t, role, separator) for role in order] for t in product.tasks)]
    if has_total := rng.random() < 0.3:
        total = float(sum(task.time for task in product.tasks))
        lines.append([{"id": "Total", "time": total}.get(role) for role in order])
    block = list(zip(*lines, strict=True)) if across else lines
    cells = {}

    def put(rows, top, left):
        for row, values in enumerate(rows, top):
            cells.update({(row, column): value for column, value in enumerate(values, left) if value is not None})
        return top + len(rows)

    top, left = rng.randint(1, 3), rng.choice([1, 1, 2, 5])
    for above in rng.sample(TITLES + TABLES[:3], rng.randint(0, 2)):
        top = put(above, top, rng.choice([1, left])) + rng.randint(above in TABLES, 2)
    bottom, right = put(block, top, left) - 1, left + len(block[0]) - 1
    if rng.random() < 0.3:
        put(rng.choice(TABLES + TITLES), top + rng.randint(0, 1), right + rng.randint(2, 3))
    if left == 5 and rng.random() < 0.5:
        put(rng.choice(TABLES), top, 1)
    end = max(row for row, _ in cells) + 1
    for under in rng.sample(NOTES + TABLES, rng.randint(0, 2)):
        end = put(under, end + rng.randint(1, 2), rng.choice([1, left]))

    mapping = {
        "range": f"{get_column_letter(left)}{top}:{get_column_letter(right)}{bottom}",
        "header_rows": "1",
        "orientation": "across" if across else "down",
        "skip_rows": (get_column_letter(right) if across else str(bottom)) if has_total else "none",
    } | {f"{role}_column": "none" for role in HEADERS}
    for index, role in enumerate(order):
        mapping[f"{role}_column"] = str(top + index) if across else get_column_letter(left + index)
    return Layout(product, cells, mapping)

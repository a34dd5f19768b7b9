"""A table in blocks side by side: a long one printed in halves, or one for each product."""

import re
from collections.abc import Sequence
from itertools import pairwise

from balancing.formats.faults import Findings, Place
from balancing.formats.grids.sheet import Area
from balancing.formats.guess.location.extent import between_others, with_columns
from balancing.formats.guess.survey import Survey, sample
from balancing.formats.options import ReadOptions
from balancing.formats.tables.references import Resolver, natural_order
from balancing.formats.tables.table import Table
from balancing.formats.words.cells import ID_ROLES, LIST_ROLES, is_code
from balancing.formats.words.durations import rough_amount
from balancing.formats.words.vocabulary import TOTAL, WORKPLACES, fold, is_figure, role_of, stem
from balancing.messages import Message

_MOST_BLOCKS = 20


def one_block(table: Survey, options: ReadOptions, findings: Findings) -> Survey:
    """Blocks that are shown to be one table are put under each other. Of any others, `time_column` chooses one."""
    blocks = _split(table)
    if len(blocks) < 2:
        return between_others(table)
    second = table.place(blocks[1].sheet.area.left)
    areas = [block.areas[0] for block in blocks]
    if station_titles(table, areas) or _belong_together(table, blocks):
        cause = Message(
            "file_blocks_joined", "the table's {count} blocks were read as one, in order", count=len(blocks)
        )
        findings.warn(cause, second, "range")
        return Survey.at(table.whole, areas, table.header_rows, table.sheet.turned)
    named = [table.find(label) for label in options.all("time_column")[:1]]
    chosen = [block for block in blocks if any(column in block.cells for column in named)]
    if not chosen and any(block.having(*LIST_ROLES) for block in blocks):
        chosen = [block for block in blocks if block.having(*LIST_ROLES) or not block.having("station")]
    if len(chosen) != 1:
        cause = Message(
            "file_blocks",
            "the headers repeat in a second block, so {ranges} can be one table, or a product each",
            ranges=",".join(map(str, areas)),
        )
        choices = [table.address(column) for block in blocks for column in _times(block)]
        findings.ask(cause, second, "time_column", choices, ". For one table, set range to all the blocks")
    return (chosen or blocks)[0]


def station_titles(table: Table, areas: Sequence[Area]) -> list[tuple[str, Place]]:
    """Of blocks side by side, if each has a title such as "Station 2" over it."""
    titles = []
    for area in areas if len(areas) > 1 and not table.sheet.turned else ():
        above = table.whole.rows.get(area.top - 1, {})
        column = next((column for column in above if area.left <= column <= area.right), 0)
        if column and (role_of(above[column]) == "station" or WORKPLACES.are(stem(above[column]))):
            titles.append((above[column], table.whole.place(area.top - 1, column)))
    return titles if len(titles) == len(areas) else []


def _form(block: Survey) -> dict[int, str]:
    """The headers by their place. One column of remarks can serve all blocks, and pandas writes "Task.1"."""
    titled = (column for column in block.headers if block.roles[column] != "aside")
    return {column - block.sheet.area.left: fold(re.sub(r"\.\d$", "", block.headers[column])) for column in titled}


def _times(table: Survey) -> list[int]:
    return table.having("time", "cycle") or [column for column in table.headers if table.holds_times(column)]


def _split(table: Survey) -> list[Survey]:
    """A block begins where the first header or that of the ids comes again, or after the empty column before that."""
    titled = list(table.headers)
    lefts, seen = titled[:1], dict[str, int]()
    for column in titled:
        key = stem(table.headers[column])
        if key in seen and (seen[key] == lefts[-1] or table.roles[column] in ID_ROLES) and column - seen[key] > 1:
            gaps = [c + 1 for c in range(seen[key], column) if c not in table.cells and c + 1 in table.headers]
            lefts.append(gaps[-1] if gaps else column)
            seen = {stem(table.headers[c]): c for c in titled if lefts[-1] <= c < column}
            if len(lefts) > _MOST_BLOCKS:
                return []
        seen.setdefault(key, column)
    if len(lefts) < 2:
        return []
    blocks = [with_columns(table, left, right - 1) for left, right in pairwise([*lefts, max(table.cells) + 1])]
    blocks = [block for block in blocks if block.body]
    alike = all(_form(block) == _form(blocks[0]) for block in blocks)
    return blocks if all(block.having("time") or (alike and _times(block)) for block in blocks) else []


def _belong_together(table: Survey, blocks: list[Survey]) -> bool:
    """Each block needs ids of its own, and a precedence with the others or a count that goes on from the last."""
    first, width = blocks[0], table.sheet.field_counts.get(table.header_row or 0)
    # An unquoted comma would move the cells of the next block.
    if any(_form(block) != _form(first) for block in blocks) or (width and max(table.cells) > width):
        return False
    above = {} if table.sheet.turned else table.whole.rows.get((table.header_row or 0) - 1, {})
    titled = any(block.sheet.area.left in above for block in blocks[1:])
    for column in first.id_candidates([*_times(first)[-1:], *first.having(*LIST_ROLES)])[:3]:
        ids = [_ids(block, column - first.sheet.area.left) for block in blocks]
        if not all(ids) or len({task_id for own in ids for task_id in own}) < sum(len(set(own)) for own in ids):
            continue
        if all(
            _refers(blocks[index], ids[index], [task_id for own in ids[:index] for task_id in own])
            or _refers(blocks[index - 1], ids[index - 1], ids[index])
            or (not titled and _counts_on(ids[index - 1], ids[index]))
            for index in range(1, len(blocks))
        ):
            return True
    return False


def _ids(block: Survey, offset: int) -> list[str]:
    """Of the rows that plainly hold a task."""
    time, rows = _times(block)[-1], (block.sheet.rows[number] for number in block.body)
    ids = [row.get(block.sheet.area.left + offset, "") for row in rows if rough_amount(row.get(time, ""))]
    ids = [task_id for task_id in ids if task_id and not is_figure(task_id) and not TOTAL.occur_in(task_id)]
    return [task_id for task_id in ids if is_code(task_id) or not is_code(ids[0])]


def _refers(block: Survey, own: list[str], others: list[str]) -> bool:
    resolver = Resolver(own + others, by_alias=False)
    cells = sample(cell for column in block.having(*LIST_ROLES) for cell in block.cells[column])
    return any(task >= len(own) for cell in cells for task in resolver.resolve(cell).tasks)


def _counts_on(earlier: list[str], later: list[str]) -> bool:
    """Whether the step from one block to the next is the one that leads up to it: 1, 2 and 3, or 10, 20 and 30."""
    counts = [count for task_id in (*earlier[-2:], later[0]) if (count := natural_order(task_id))]
    if len(counts) < 3 or len({prefix for prefix, _ in counts}) > 1:
        return False
    return counts[2][1] - counts[1][1] in (1, counts[1][1] - counts[0][1])

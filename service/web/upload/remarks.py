"""Errors, questions and warnings in the page's words, each with the answers that the user can give."""

import json
from collections.abc import Iterator
from typing import NamedTuple

from balancing.formats import FileFault
from balancing.formats.options import NONE
from balancing.formats.read import Attempt
from balancing.formats.tables.links import Mention
from service.reading import setting_of
from service.web.language import _
from service.web.messages import listed, place_in_file, sentence
from service.web.upload.corrections import COLUMN_OPTIONS
from service.web.upload.names import CHOICES, OPTIONS


class Remark(NamedTuple):
    place: str
    text: str
    option: str  # The label of what settles it.
    answers: list[tuple[str, str]]  # A label, and as JSON the options that it states.
    advice: str  # Where there are no answers.


def remark(fault: FileFault) -> Remark:
    answers = [(label, json.dumps(stated)) for label, stated in _answers(fault)]
    text = sentence(fault.cause or fault.detail) + (f" ({setting_of(fault)})" if fault.limit else "")
    return Remark(
        place_in_file(fault.to_json()),
        text,
        OPTIONS.get(fault.parameter or "", ""),
        answers,
        "" if answers else _advice(fault),
    )


def _answers(fault: FileFault) -> Iterator[tuple[str, object]]:
    option, choices = fault.parameter or "", list(fault.choices)
    named = CHOICES.get(option) or {NONE: _("Number the tasks as listed") if option == "id_column" else _("None")}
    yield from ((named.get(choice, choice), {option: choice}) for choice in choices)
    if fault.code == "file_which_time":
        yield _("These are models"), {"model_column": choices}
        yield _("Add them up"), {option: choices}
    elif fault.code == "file_blocks":
        yield _("They are one table"), {"range": fault.values["ranges"]}
    elif fault.code == "file_which_list":
        yield _("“%(column)s” holds successors", column=choices[0]), {"successors_column": choices[0]}
        yield from ((label, {"order": order}) for order, label in CHOICES["order"].items())


def _advice(fault: FileFault) -> str:
    if fault.parameter in COLUMN_OPTIONS:
        return _("You can set each column's role on the sheet.")
    if fault.parameter == "range":
        return _("You can drag over the table on the sheet.")
    if fault.parameter == "skip_rows":
        return _("You can tick or untick rows on the sheet.")
    return _("You can set “%(option)s” below.", option=OPTIONS[fault.parameter]) if fault.parameter else ""


def precedences(attempt: Attempt) -> str:
    """Where they came from, if that is not the sheet that is shown."""
    sources = attempt.mapping.sources if attempt.mapping else []
    sheets = (end.sheet for each in sources for link in each.links[:1] for end in link if isinstance(end, Mention))
    own = attempt.mapping and attempt.mapping.table.sheet.name
    names = (
        _("Precedences file") if each.file else each.name or "" for each in sheets if each.file or each.name != own
    )
    return listed(list(dict.fromkeys(names)))

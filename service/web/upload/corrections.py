"""Turns what the user did on the review page into the options that state it.

The form carries what was stated before (`seen`) and the mapping that the page drew (`shown`). Whatever differs from
those is a correction.
"""

import json
import re
from typing import Any

from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import BadRequest

from balancing.formats import OPTION_HELP, ReadOptions
from balancing.formats.options import NONE
from service.web.language import _
from service.web.upload.names import OPTIONS, ROLES

Stated = dict[str, str | list[str]]
Form = MultiDict[str, str]

COLUMN_OPTIONS = tuple(name for name in OPTION_HELP if name.endswith("_column"))
_FIELDS = tuple(name for name in OPTIONS if name not in (*COLUMN_OPTIONS, "name"))
# What each of these makes meaningless when it changes.
_OUTDATES = {
    "sheet": ("range", "header_rows", "orientation", "skip_rows", *COLUMN_OPTIONS),
    "delimiter": ("range", "skip_rows", *COLUMN_OPTIONS),
    "orientation": ("header_rows", "skip_rows", *COLUMN_OPTIONS),
    "range": ("skip_rows",),
    "header_rows": ("skip_rows",),
}
_ONE_COLUMN = ("id", "name", "time", "machine_time", "station")
_NEEDED = ("time_column", "model_column")
_ADDED = {"time": "added_time", "station": "added_station"}  # For a further column of these roles.


def stated_by(form: Form) -> Stated:
    if form.get("action") == "reset":
        return {}
    before, shown = seen(form), _parsed(form.get("shown", "{}"))
    stated = before | {name: form[name] if "sheet" in name else form[name].strip() for name in _FIELDS if name in form}
    stated |= _roles(form, shown) | _rows(form, shown)
    for field in (field for field in form if field.startswith("answer")):
        stated |= _parsed(form[field])
    stated = {name: value for name, value in stated.items() if value and name in OPTION_HELP}
    changed = {name for name in OPTION_HELP if stated.get(name) != before.get(name)}
    outdated = {name for cause in changed for name in _OUTDATES.get(cause, ())}
    if "range" in changed and not _has_the_same_columns(stated, shown):
        outdated.update(COLUMN_OPTIONS)
    return {name: value for name, value in stated.items() if name in changed or name not in outdated}


def seen(form: Form) -> Stated:
    return _parsed(form.get("seen", "{}"))


def hidden_fields(stated: Stated, shown: Stated) -> dict[str, str]:
    return {"seen": json.dumps(stated), "shown": json.dumps(shown)}


def field_values(stated: Stated) -> dict[str, str]:
    return {name: ", ".join(values(stated, name)) for name in _FIELDS}


def as_options(stated: Stated) -> ReadOptions:
    given: dict[str, Any] = stated
    return ReadOptions(**given)


def values(stated: Stated, name: str) -> list[str]:
    value = stated.get(name, [])
    return [value] if isinstance(value, str) else value


def role_of(address: str, shown: Stated) -> str:
    """The key in `ROLES` of what the column is read as."""
    roles = (name.removesuffix("_column") for name in COLUMN_OPTIONS if address in values(shown, name))
    role = next(roles, "matrix" if address in values(shown, "marks") else "unused")
    return _ADDED[role] if role in _ADDED and address != values(shown, f"{role}_column")[0] else role


def _parsed(text: str) -> Stated:
    try:
        found = json.loads(text)
        if isinstance(found, dict) and all(isinstance(each, str) for name in found for each in values(found, name)):
            return found
    except (ValueError, TypeError, RecursionError):
        pass
    raise BadRequest(_("The form did not arrive whole. Upload the file again."))


def _has_the_same_columns(stated: Stated, shown: Stated) -> bool:
    """Whether the range only has more tasks or fewer."""
    other_way = r"[^\d:]" if shown.get("orientation") == "across" else "[^A-Z:]"
    new, old = (re.sub(other_way, "", ":".join(values(each, "range")).upper()) for each in (stated, shown))
    return new == old


def _roles(form: Form, shown: Stated) -> Stated:
    """Once one role is set, the others that were shown are stated too, so that none of them changes by itself."""
    chosen = {field.removeprefix("role-"): form[field] for field in form if field.startswith("role-")}
    changes = {address: role for address, role in chosen.items() if role in ROLES and role != role_of(address, shown)}
    if not changes:
        return {}
    columns = {
        name: [each for each in values(shown, name) if each != NONE and each not in changes]
        for name in COLUMN_OPTIONS
        if name in shown
    }
    if "model" in changes.values() and not columns.get("model_column"):
        columns["time_column"] = []
    for address, role in sorted(changes.items(), key=lambda change: change[1] in _ADDED.values()):
        if role != "unused":
            name = f"{role.removeprefix('added_')}_column"
            columns[name] = [address] if role in _ONE_COLUMN else [*columns.get(name, ()), address]
    stated: Stated = {name: own or (NONE if name not in _NEEDED else "") for name, own in columns.items()}
    return stated | ({"precedence_sheet": NONE} if changes.keys() & values(shown, "marks") else {})


def _rows(form: Form, shown: Stated) -> Stated:
    """Rows that the page did not list stay as they were."""
    before = values(shown, "left_out")
    listed, ticked = values(shown, "listed"), set(form.getlist("row"))
    after = [row for row in before if row not in listed] + [row for row in listed if row not in ticked]
    return {} if set(after) == set(before) else {"skip_rows": ",".join(after) or NONE}

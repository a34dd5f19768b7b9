"""The messages of the library and the operations, worded for the pages by their codes and values.

Where a message names a field of the API, the English catalogue has it in the words of the form.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from babel.lists import format_list

from balancing.messages import message_document, render
from service.translations import ENGLISH, message_templates
from service.web.language import _, language
from service.web.names import LAYOUTS, LEGS, METHODS, PREFERENCES, RULES, STATUSES

_NAMED_VALUES = {
    "layout": LAYOUTS,
    "method": METHODS,
    "prefer": PREFERENCES,
    "leg": LEGS,
    "status": STATUSES,
    "rule": RULES,
}
_ENDINGS = (".", "?", "。", "？")


def worded(message: str | Mapping[str, Any], templates: Mapping[str, str] | None = None) -> str:
    """A `Message`, or its document, in the page's language, with stations named by their labels.

    `templates` are a page's own, by code. A text without a code stays as it is.
    """
    document = message_document(message) if isinstance(message, str) else message
    known = {**message_templates(language()), **templates} if templates else message_templates(language())
    try:
        return render(_with_names(document), known, listed, stations="label")
    except KeyError:  # It was stored without a code, or with other values than its template takes today.
        return str(document["detail"])


def sentence(message: str | Mapping[str, Any], templates: Mapping[str, str] | None = None) -> str:
    text = worded(message, templates)
    first = text.partition(" ")[0]
    if (first.isalpha() and len(first) > 1) or first == "a":  # Not a task's id.
        text = text[0].upper() + text[1:]
    return text if text.endswith(_ENDINGS) else _("%(sentence)s.", sentence=text)


def place_in_file(fault: Mapping[str, Any]) -> str:
    """Of the document of a `FileFault`. Empty for any other."""
    file, sheet, row, column = map(fault.get, ("file", "sheet", "row", "column"))
    parts = [_("Precedences file")] if file else []
    parts += [sheet] if sheet else []
    if row and column:
        parts.append(_("Cell %(address)s", address=f"{column}{row}"))
    elif row:
        parts.append(_("Row %(number)s", number=row))
    elif column:
        parts.append(_("Column %(letter)s", letter=column))
    return " · ".join(parts)


def listed(names: Sequence[str]) -> str:
    """`A, B and C`."""
    return format_list(list(names), locale="en_GB" if language() == ENGLISH else language().replace("-", "_"))


def _with_names(value: Any, name: str = "") -> Any:
    """The API's word for a layout, say, gives way to the pages' name for it."""
    if isinstance(value, Mapping):
        return {key: _with_names(each, key) for key, each in value.items()}
    if isinstance(value, list):
        return [_with_names(each, name.removesuffix("s")) for each in value]
    return _NAMED_VALUES[name].get(value, value) if name in _NAMED_VALUES and isinstance(value, str) else value

"""Finds the texts in the source, and brings the catalogues in line with them."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel import Locale
from babel.messages import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import write_po

from service.translations import ENGLISH, FOLDER, catalogue_path, read_catalogue

_ROOT = FOLDER.parent.parent
_PACKAGES = ("balancing", "service", "worker")
# What the first arguments of each marking call are: a context, a text, a plural.
_CALLS = {"_": "t", "N_": "t", "gettext": "t", "ngettext": "tp", "pgettext": "ct", "npgettext": "ctp", "Message": "ct"}
_HEADER: dict[str, Any] = {"project": "Taktline", "version": "0", "msgid_bugs_address": "-"}
_HEADER |= {"last_translator": "-", "language_team": "-"}
_PLACEHOLDER = re.compile(r"%\(\w+\)[sd]|%%|\{\w+[^{}]*\}|</?\w+")

_MESSAGE = "message"  # The note on a text that is a `Message`, whose context is its code.

Found = tuple[str | tuple[str, ...], str | None, bool]  # A text or its two forms, its context, and if it is a message.


def source_texts() -> Catalog:
    """Every marked text of the project, in the order of its files."""
    texts = Catalog(project="Taktline")
    for package in _PACKAGES:
        for path in sorted(path for kind in ("py", "html") for path in (_ROOT / package).rglob(f"*.{kind}")):
            for text, context, is_message in _in_python(path) if path.suffix == ".py" else _in_template(path):
                place = (path.relative_to(_ROOT).as_posix(), 0)
                texts.add(text, context=context, locations=[place], auto_comments=[_MESSAGE] * is_message)
    return texts


def update(language: str, texts: Catalog) -> None:
    """Makes the catalogue where there is none. Texts that have left the source leave it."""
    path = catalogue_path(language)
    catalogue = read_catalogue(language) if path.exists() else _empty(language)
    catalogue.update(_wanted(language, texts), no_fuzzy_matching=True, update_creation_date=False)
    with path.open("wb") as file:
        write_po(file, catalogue, width=0, ignore_obsolete=True, include_lineno=False)


def faults(language: str, texts: Catalog) -> Iterator[str]:
    """Texts that the catalogue lacks, has translated with other placeholders or tags, or keeps for nothing."""
    catalogue, reworded, texts = read_catalogue(language), read_catalogue(ENGLISH), _wanted(language, texts)
    for text in filter(lambda entry: entry.id, texts):
        source = _forms(text.id)
        entry, on_pages = catalogue.get(source[0], text.context), reworded.get(source[0], text.context)
        english = _forms(on_pages.string) if on_pages and on_pages.string else source  # It may leave a value out.
        forms = () if entry is None or entry.fuzzy else english if language == ENGLISH else _forms(entry.string)
        if entry is None or not forms or not all(forms) or _forms(entry.id) != source:
            yield f"not translated: {source[0]}"
        elif not _placeholders(forms) == _placeholders(english) <= _placeholders(source):
            yield f"other placeholders: {source[0]}"
    for entry in catalogue:
        if entry.id and texts.get(_forms(entry.id)[0], entry.context) is None:
            yield f"not in the source: {_forms(entry.id)[0]}"


def _empty(language: str) -> Catalog:
    locale = Locale.parse(language, sep="-")
    return Catalog(locale, header_comment=f"# Taktline in {locale.english_name}.", fuzzy=False, **_HEADER)


def _wanted(language: str, texts: Catalog) -> Catalog:
    if language != ENGLISH:
        return texts
    messages = Catalog()
    for text in filter(lambda entry: _MESSAGE in entry.auto_comments, texts):
        messages[text.id] = text
    return messages


def _forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return tuple(text) if isinstance(text, tuple | list) else (text or "",)


def _placeholders(forms: tuple[str, ...]) -> set[str]:
    """A lone per cent sign counts too: where values are filled in with `%`, it would raise."""
    text = " ".join(forms)
    return set(_PLACEHOLDER.findall(text)) | ({"%"} if "%" in _PLACEHOLDER.sub("", text) else set())


def _in_python(path: Path) -> Iterator[Found]:
    """Babel's own reader loses a call that has another among its arguments, as a `Message` often has."""
    calls = (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
        name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
        roles = _CALLS.get(name, "")
        literals = {
            role: argument.value
            for role, argument in zip(roles, call.args, strict=False)
            if isinstance(argument, ast.Constant) and isinstance(argument.value, str)
        }
        if roles and len(literals) == len(roles):
            text = (literals["t"], literals["p"]) if "p" in literals else literals["t"]
            yield text, literals.get("c"), name == "Message"


def _in_template(path: Path) -> Iterator[Found]:
    options = {"trimmed": "true", "newstyle_gettext": "true", "silent": "false"}
    for _line, text, _comments, context in extract_from_file("jinja2.ext:babel_extract", path, options=options):
        yield text, context, False

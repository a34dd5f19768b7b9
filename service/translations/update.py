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

Found = tuple[str | tuple[str, ...], str | None]  # A text or its two forms, and its context.


def source_texts() -> Catalog:
    """Every marked text of the project, in the order of its files."""
    texts = Catalog(project="Taktline")
    for package in _PACKAGES:
        for path in sorted(path for kind in ("py", "html") for path in (_ROOT / package).rglob(f"*.{kind}")):
            for text, context in _in_python(path) if path.suffix == ".py" else _in_template(path):
                texts.add(text, context=context, locations=[(path.relative_to(_ROOT).as_posix(), 0)])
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
    catalogue, texts = read_catalogue(language), _wanted(language, texts)
    for text in filter(lambda entry: entry.id, texts):
        english = _forms(text.id)
        entry = catalogue.get(english[0], text.context)
        if entry is not None and language == ENGLISH and not any(_forms(entry.string)):
            continue
        if entry is None or entry.fuzzy or not all(_forms(entry.string)) or _forms(entry.id) != english:
            yield f"not translated: {english[0]}"
        elif _placeholders(_forms(entry.string)) != _placeholders(english):
            yield f"other placeholders: {english[0]}"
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
    for text in filter(lambda entry: entry.context, texts):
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
        roles = _CALLS.get(getattr(call.func, "id", None) or getattr(call.func, "attr", ""), "")
        literals = {
            role: argument.value
            for role, argument in zip(roles, call.args, strict=False)
            if isinstance(argument, ast.Constant) and isinstance(argument.value, str)
        }
        if roles and len(literals) == len(roles):
            yield (literals["t"], literals["p"]) if "p" in literals else literals["t"], literals.get("c")


def _in_template(path: Path) -> Iterator[Found]:
    options = {"trimmed": "true", "newstyle_gettext": "true", "silent": "false"}
    for _line, text, _comments, context in extract_from_file("jinja2.ext:babel_extract", path, options=options):
        yield text, context

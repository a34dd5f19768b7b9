"""The languages of the pages and the drawings. Each is one gettext catalogue in this folder.

The English one holds only the messages, to word those that name the API's fields as the pages do.
A catalogue is compiled in memory when it is first used. `python -m service.translations` brings them up to date.
"""

import functools
import gettext
import io
from pathlib import Path

from babel import Locale
from babel.messages import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

ENGLISH = "en"
FOLDER = Path(__file__).parent
LANGUAGES = tuple(sorted(path.stem.replace("_", "-") for path in FOLDER.glob("*.po")))
"""As the web writes them: `zh`, `pt-BR`."""


def catalogue_path(language: str) -> Path:
    return FOLDER / f"{language.replace('-', '_')}.po"


def read_catalogue(language: str) -> Catalog:
    with catalogue_path(language).open("rb") as file:
        return read_po(file, abort_invalid=True)


@functools.cache
def translations_for(language: str) -> gettext.NullTranslations:
    """For one of `LANGUAGES`. A text that its catalogue lacks stays English."""
    compiled = io.BytesIO()
    write_mo(compiled, read_catalogue(language))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


@functools.cache
def message_templates(language: str) -> dict[str, str]:
    """From the code of a `Message` to its template. A catalogue has the code as the context."""
    entries = (entry for entry in read_catalogue(language) if entry.context and not entry.pluralizable)
    return {str(entry.context): str(entry.id if entry.fuzzy else entry.string or entry.id) for entry in entries}


@functools.cache
def own_name(language: str) -> str:
    """What a language calls itself."""
    return Locale.parse(language, sep="-").display_name or language

"""The language of the drawing in hand. The functions have gettext's names, by which Babel finds the texts."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from gettext import NullTranslations

_ENGLISH = NullTranslations()
_translations: ContextVar[NullTranslations] = ContextVar("translations", default=_ENGLISH)


@contextmanager
def translated(translations: NullTranslations | None) -> Iterator[None]:
    """Words all texts meanwhile, in this thread, with this catalogue. None is English."""
    token = _translations.set(translations or _ENGLISH)
    try:
        yield
    finally:
        _translations.reset(token)


def _(template: str, /, **values: object) -> str:
    return _translations.get().gettext(template).format(**values)


def pgettext(context: str, template: str, /, **values: object) -> str:
    return _translations.get().pgettext(context, template).format(**values)


def ngettext(singular: str, plural: str, count: int, /, **values: object) -> str:
    """The templates show the count as `{count}`."""
    return _translations.get().ngettext(singular, plural, count).format(count=f"{count:,}", **values)

"""The language of a request, and texts in it.

`?lang=zh` on any page chooses a language, and a cookie keeps the choice. Without one, `Accept-Language` decides.
"""

import gettext
from collections.abc import Iterator, Mapping
from urllib.parse import parse_qsl, quote, urlencode

from flask import Flask, Response, current_app, g, request

from service.translations import ENGLISH, LANGUAGES, own_name, translations_for

COOKIE = "taktline_language"
_COOKIE_SECONDS = 365 * 24 * 3600


def install(app: Flask) -> None:
    environment = app.jinja_env
    environment.add_extension("jinja2.ext.i18n")
    environment.policies["ext.i18n.trimmed"] = True
    environment.install_gettext_callables(  # type: ignore[attr-defined]  # The extension adds it.
        lambda text: translations().gettext(text),
        lambda one, many, count: translations().ngettext(one, many, count),
        newstyle=True,
        pgettext=lambda context, text: translations().pgettext(context, text),
    )
    environment.globals.update(language=language, address_in=_address_in)
    environment.globals.update(LANGUAGES={each: own_name(each) for each in LANGUAGES})
    app.after_request(_remember)


def language() -> str:
    if "language" not in g:
        chosen = (each for each in (_asked(), request.cookies.get(COOKIE)) if each in LANGUAGES)
        g.language = next(chosen, None) or _accepted()
    return str(g.language)


def translations() -> gettext.NullTranslations:
    return translations_for(language())


def _(text: str, /, **values: object) -> str:
    """As in the templates: `_("Line %(number)s", number=2)`, and `%%` for a per cent sign."""
    return translations().gettext(text) % values


def ngettext(one: str, many: str, count: int, /, **values: object) -> str:
    """`%(num)s` is the count, unless `num` is given."""
    return translations().ngettext(one, many, count) % ({"num": count} | values)


def N_(text: str) -> str:
    """Marks a text for the catalogue where no request is at hand. `_` translates it later."""
    return text


class Names(Mapping[str, str]):
    """Texts marked with `N_`, each translated as it is looked up."""

    def __init__(self, **texts: str) -> None:
        self._texts = texts

    def __getitem__(self, key: str) -> str:
        return _(self._texts[key])

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def __len__(self) -> int:
        return len(self._texts)


def _query() -> list[tuple[str, str]]:
    """Flask's own refuses an address that is not UTF-8, and the page that says so needs a language too."""
    return parse_qsl(request.query_string.decode(errors="replace"))


def _asked() -> str | None:
    return dict(_query()).get("lang")


def _address_in(wanted: str) -> str:
    """Of this page in another language; of the home page, where only a form leads here."""
    can_be_opened = current_app.url_map.bind("").test(request.path, "GET")
    query = [pair for pair in _query() if can_be_opened and pair[0] != "lang"]
    path = quote(request.path) if can_be_opened else "/"
    return f"{request.script_root}{path}?{urlencode([*query, ('lang', wanted)])}"


def _accepted() -> str:
    """The first of the browser's wishes that can be met. Werkzeug's own match would answer `zh-CN, en` in English."""
    offered = {each.lower(): each for each in LANGUAGES}
    for wish, quality in sorted(request.accept_languages, key=lambda pair: -pair[1]):
        if quality and (found := offered.get(wish.lower()) or offered.get(wish.lower().partition("-")[0])):
            return found
    return ENGLISH


def _remember(response: Response) -> Response:
    if response.mimetype == "text/html":
        response.vary.update(("Accept-Language", "Cookie"))
        if (asked := _asked()) and asked in LANGUAGES:
            path = f"{request.script_root}/"
            response.set_cookie(COOKIE, asked, max_age=_COOKIE_SECONDS, path=path, httponly=True, samesite="Lax")
    return response

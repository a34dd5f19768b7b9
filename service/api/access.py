"""Who may ask. With keys, whoever has one; without, only programs on this machine. Never a foreign web page."""

import hashlib
import hmac
import ipaddress
import re
import secrets

from flask import Flask, Request, current_app, request
from itsdangerous import TimestampSigner
from werkzeug.exceptions import Forbidden, Unauthorized

from balancing.messages import Message
from service.api.context import backend
from service.api.guessing import WrongKeys
from service.api.proxies import is_forwarded

OPEN_ENDPOINTS = frozenset(
    {"health.live", "health.ready", "api-docs.openapi_json", "swagger_ui.show", "sign_in.show", "web.static"}
)
COOKIE = "taktline_session"
SESSION_SECONDS = 7 * 24 * 3600

_SESSION_ENDPOINTS = frozenset({"sign_in.enter", "sign_in.leave"})
_READING = frozenset({"GET", "HEAD", "OPTIONS"})
_HOST = re.compile(r"(?:\[(?P<v6>[0-9a-f:.]+)\]|(?P<name>[a-z0-9.]+))(?::\d+)?")
_WRONG_KEYS = "taktline.wrong_keys"

_NO_KEY = Message("key_missing", "Send an API key, as `Authorization: Bearer KEY`.")
_NOT_OWN_PAGE = Message(
    "foreign_request",
    "This request does not come from the service's own pages, so it is refused. "
    "Behind a proxy, set TAKTLINE_TRUSTED_PROXIES and pass on the host with its port.",
)
_NOT_LOCAL = Message(
    "not_local", "With no key set, the service answers only at localhost. Set TAKTLINE_API_KEYS to open it."
)
_FORWARDED = Message(
    "forwarded", "With no key set, requests through a proxy are refused. Set TAKTLINE_API_KEYS to open the service."
)
_FOREIGN_ORIGIN = Message(
    "foreign_origin", "With no key set, requests from the pages of other sites (the Origin header) are refused."
)


def install(app: Flask) -> None:
    app.extensions[_WRONG_KEYS] = WrongKeys()
    app.before_request(_check_access)


def _check_access() -> None:
    """Runs before every request, also before those to routes that do not exist."""
    keys = backend().settings.api_keys
    if not keys:
        _require_local(request)
    elif request.endpoint in OPEN_ENDPOINTS or is_key(_bearer_key(request), keys):
        return  # A browser adds no key by itself, so a request that has one is not forged.
    elif request.endpoint not in _SESSION_ENDPOINTS and not is_signed_in(request, keys):
        if _bearer_key(request):
            note_wrong_key()
        raise Unauthorized(_NO_KEY)
    if request.method not in _READING and not _is_from_own_page(request, unless_told=not keys):
        raise Forbidden(_NOT_OWN_PAGE)


def note_wrong_key() -> None:
    current_app.extensions[_WRONG_KEYS].slow_down(request.remote_addr or "localhost")


def new_session(key: str) -> str:
    """A cookie's value. The key signs it, so every process can check it, and it ends when the key is removed."""
    return _signer((key,)).sign(secrets.token_urlsafe(16)).decode()


def is_signed_in(request: Request, keys: tuple[str, ...]) -> bool:
    session = request.cookies.get(COOKIE)
    return bool(keys and session and _signer(keys).validate(session, max_age=SESSION_SECONDS))


def _signer(keys: tuple[str, ...]) -> TimestampSigner:
    return TimestampSigner(keys, salt=COOKIE, key_derivation="hmac", digest_method=hashlib.sha256)


def _is_from_own_page(request: Request, *, unless_told: bool) -> bool:
    """A browser sets these headers, and a page cannot. A program sends neither, and then `unless_told` decides.

    Sec-Fetch-Site holds behind a proxy that changes the Host, but is sent only over HTTPS and to localhost.
    """
    if site := request.environ.get("HTTP_SEC_FETCH_SITE"):
        return site in ("same-origin", "none")
    return _has_own_origin(request) if "HTTP_ORIGIN" in request.environ else unless_told


def _has_own_origin(request: Request) -> bool:
    """An origin never names its scheme's default port, which a proxy may."""
    host = request.environ.get("HTTP_HOST", "localhost").lower()
    own = (f"http://{host.removesuffix(':80')}", f"https://{host.removesuffix(':443')}")
    return request.environ["HTTP_ORIGIN"].lower() in own


def _bearer_key(request: Request) -> str:
    scheme, _, key = request.headers.get("Authorization", "").partition(" ")
    return key.strip() if scheme.lower() == "bearer" else ""


def is_key(candidate: str, keys: tuple[str, ...]) -> bool:
    """Digests are compared, and all of them, so that the time tells neither a key's length nor its place."""
    digest = _digest(candidate)
    return sum(hmac.compare_digest(digest, _digest(key)) for key in keys) > 0


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode(errors="surrogatepass")).digest()


def is_loopback(host: str) -> bool:
    if host in ("127.0.0.1", "localhost"):
        return True
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _require_local(request: Request) -> None:
    """A browser on this machine can be sent here by any site, directly or through a name that it rebinds."""
    host = request.environ.get("HTTP_HOST", "localhost").lower()
    parts = _HOST.fullmatch(host)
    peer = request.remote_addr or "localhost"  # A unix socket's peer has no address.
    if not (parts and is_loopback(parts["v6"] or parts["name"]) and is_loopback(peer)):
        raise Forbidden(_NOT_LOCAL)
    if is_forwarded(request.environ):
        raise Forbidden(_FORWARDED)
    if "HTTP_ORIGIN" in request.environ and not _has_own_origin(request):
        raise Forbidden(_FOREIGN_ORIGIN)

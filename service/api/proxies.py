"""Requests that come through a reverse proxy."""

import re
from collections.abc import Iterable
from ipaddress import ip_address, ip_network
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix

_PREFIX = re.compile(r"(?:/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*")
_FORWARDING = ("HTTP_FORWARDED", "HTTP_X_FORWARDED_", "HTTP_X_REAL_IP", "HTTP_VIA")


class BehindProxies:
    """Takes the client, scheme, host, port and path prefix from the `X-Forwarded-` headers of trusted peers alone."""

    def __init__(self, app: WSGIApplication, trusted: Iterable[str]) -> None:
        self._app = app
        self._forwarded = ProxyFix(app, x_for=0, x_proto=1, x_host=1, x_port=1, x_prefix=1)
        self._networks = [ip_network(each) for each in trusted]

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if not self._trusts(environ.get("REMOTE_ADDR", "")):
            return self._app(environ, start_response)
        # Each proxy appends its peer. What stands before the first that is not trusted, the client wrote itself.
        hops = [hop.strip() for hop in environ.get("HTTP_X_FORWARDED_FOR", "").split(",") if hop.strip()]
        while hops and self._trusts(environ["REMOTE_ADDR"]):
            environ["REMOTE_ADDR"] = hops.pop()[:100]
        prefix = environ.pop("HTTP_X_FORWARDED_PREFIX", "").rstrip("/")
        if _PREFIX.fullmatch(prefix):  # It begins every link, so it must not lead to another site.
            environ["HTTP_X_FORWARDED_PREFIX"] = prefix
        return self._forwarded(environ, start_response)

    def _trusts(self, peer: str) -> bool:
        try:
            address = ip_address(peer)
        except ValueError:
            return False
        address = getattr(address, "ipv4_mapped", None) or address
        return any(address in network for network in self._networks)


def is_forwarded(environ: WSGIEnvironment) -> bool:
    """A bare `proxy_pass` of nginx adds no header. But it asks to close an HTTP/1.0 connection, as no client need."""
    asks_to_close = environ.get("HTTP_CONNECTION", "").lower() == "close"
    is_bare_nginx = asks_to_close and environ.get("SERVER_PROTOCOL") == "HTTP/1.0"
    return is_bare_nginx or any(name.startswith(_FORWARDING) for name in environ)

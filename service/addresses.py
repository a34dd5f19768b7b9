"""Reading the URLs of the database and the broker. No refusal repeats any part of one, which may hold a password."""

import re
import ssl
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, quote, unquote, urlsplit

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

_ESCAPES = "In a password, write @ as %40, / as %2F, ? as %3F, # as %23 and % as %25"
_HOST = re.compile(r"[\w.:%-]*")
_SERVERS = re.compile(r"(?P<start>postgres[\w+]*://(?:[^:/@]*(?::[^@]*)?@)?)(?P<servers>[^/?]*)(?P<rest>.*)", re.DOTALL)
_TLS_FILES = ("ssl_ca_certs", "ssl_ca_path", "ssl_certfile", "ssl_keyfile", "ssl_password")
_BROKER_OPTIONS = ("virtual_host", "ssl_cert_reqs", "ssl_check_hostname", *_TLS_FILES)


def database_address(text: str) -> URL:
    try:
        url = _postgresql(parts) if (parts := _SERVERS.fullmatch(text)) else _sqlite(make_url(text))
        url.get_dialect()().create_connect_args(url)
    except (ArgumentError, ValueError):
        raise ValueError(f"must look like postgresql://USER:PASSWORD@HOST/NAME or sqlite:///PATH. {_ESCAPES}") from None
    return url


def _sqlite(url: URL) -> URL:
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise ValueError
    return url.set(drivername="sqlite")


def _postgresql(parts: re.Match[str]) -> URL:
    """libpq's list of servers goes into the query, where SQLAlchemy takes one."""
    servers = [urlsplit(f"//{each}") for each in parts["servers"].split(",")]
    url = make_url(parts["start"] + parts["rest"])
    if url.get_backend_name() not in ("postgres", "postgresql") or not all(_is_server(each.netloc) for each in servers):
        raise ValueError
    if parts["servers"] and "host" not in url.query:
        query = {"host": ",".join(unquote(each.hostname or "") for each in servers)}
        if any(each.port for each in servers) and "port" not in url.query:
            query["port"] = ",".join(str(each.port or 5432) for each in servers)
        url = url.update_query_dict(query)
    elif servers[0].port and "port" not in url.query:
        url = url.set(port=servers[0].port)
    hosts = url.query.get("host", "")
    if "," in ",".join([hosts] if isinstance(hosts, str) else hosts) and "target_session_attrs" not in url.query:
        url = url.update_query_dict({"target_session_attrs": "read-write"})  # Else the first standby would be taken.
    return url.set(drivername="postgresql+psycopg")


def _is_server(netloc: str) -> bool:
    return bool(_HOST.fullmatch(netloc.replace("[", "").replace("]", "")))


@dataclass(frozen=True)
class BrokerAddress:
    """One reading of the URL, for both Celery and the Redis client."""

    host: str
    port: int
    socket: str  # In place of the host and the port.
    database: int
    username: str | None
    password: str | None = field(repr=False)
    tls: Mapping[str, Any] | None = field(repr=False)

    @property
    def celery_settings(self) -> dict[str, Any]:
        login = f"{quote(self.username or '', '')}:{quote(self.password or '', '')}@"
        login = login if self.username or self.password else ""
        if self.socket:
            url = f"redis+socket://{login}{quote(self.socket)}?virtual_host={self.database}"
        else:
            host = f"[{self.host}]" if ":" in self.host else self.host
            url = f"{'rediss' if self.tls else 'redis'}://{login}{host}:{self.port}/{self.database}"
        return {"broker_read_url": url, "broker_write_url": url, "broker_use_ssl": dict(self.tls or {})}

    @property
    def client_options(self) -> dict[str, Any]:
        place = {"unix_socket_path": self.socket} if self.socket else {"host": self.host, "port": self.port}
        login = {"db": self.database, "username": self.username, "password": self.password}
        return {**place, **login, "ssl": bool(self.tls), **(self.tls or {})}


def broker_address(text: str, ca_file: str = "", *, verify: bool = True) -> BrokerAddress:
    wrong = ValueError(
        f"must look like redis://:PASSWORD@HOST:6379/0, rediss://... or redis+socket:///PATH. {_ESCAPES}"
    )
    try:
        parts = urlsplit(text)
        port = parts.port or 6379
    except ValueError:
        raise wrong from None
    options = dict(parse_qsl(parts.query, keep_blank_values=True))
    is_socket = text.startswith("redis+socket://")
    database = options.get("virtual_host") or ("" if is_socket else parts.path.strip("/")) or "0"
    is_sound = (is_socket or text.startswith(("redis://", "rediss://"))) and _HOST.fullmatch(parts.hostname or "")
    if not is_sound or not re.fullmatch("[0-9]{1,9}", database) or "#" in text or (is_socket and not parts.path):
        raise wrong
    if options.keys() - set(_BROKER_OPTIONS[:1] if is_socket else _BROKER_OPTIONS):
        raise ValueError(
            f"must have no options but {', '.join(_BROKER_OPTIONS)}. "
            f"Give the database as in redis://HOST:6379/1, and use rediss:// for TLS. {_ESCAPES}"
        )
    has_tls = parts.scheme == "rediss" or any(name.startswith("ssl_") for name in options)
    return BrokerAddress(
        host=parts.hostname or "127.0.0.1",
        port=port,
        socket=unquote(parts.path) if is_socket else "",
        database=int(database),
        username=unquote(parts.username or "") or None,
        password=unquote(parts.password or "") or None,
        tls=_tls(options, ca_file, verify=verify) if has_tls else None,
    )


def _tls(options: Mapping[str, str], ca_file: str, *, verify: bool) -> dict[str, Any]:
    """The URL's own options, which Celery documents, go before the settings."""
    demand = options.get("ssl_cert_reqs", "required" if verify else "none").lower().removeprefix("cert_")
    if demand not in ("required", "optional", "none"):
        raise ValueError("must have required or none for ssl_cert_reqs")
    files = {"ssl_ca_certs": ca_file or None} | {name: options[name] for name in _TLS_FILES if options.get(name)}
    try:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        if options.get("ssl_ca_certs"):
            context.load_verify_locations(options["ssl_ca_certs"])
        if options.get("ssl_certfile"):
            context.load_cert_chain(options["ssl_certfile"], files.get("ssl_keyfile"), options.get("ssl_password", ""))
    except OSError:
        raise ValueError("must name PEM files that can be read, in its ssl_ options") from None
    return files | {
        "ssl_cert_reqs": ssl.CERT_NONE if demand == "none" else ssl.CERT_REQUIRED,
        "ssl_check_hostname": demand != "none" and options.get("ssl_check_hostname", "").lower() != "false",
    }

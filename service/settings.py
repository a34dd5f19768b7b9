"""The settings. Each is an environment variable: its name in capitals, after `TAKTLINE_`."""

import os
import ssl
from collections.abc import Mapping
from dataclasses import dataclass, field
from ipaddress import ip_network
from pathlib import Path
from typing import Any

from sqlalchemy import URL

from service.addresses import BrokerAddress, broker_address, database_address

MIB = 2**20
_LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_RANGES = {
    "api_processes": (1, 256),
    "lease_seconds": (2, 3600),
    "retention_days": (0, 36_500),
    "job_memory_mib": (16, 2**24),
    "max_tasks": (1, 10**6),
    "max_arcs": (1, 10**8),
    "max_time": (1, 10**12),
    "max_body_mib": (1, 2**12),
    "max_unpacked_mib": (1, 2**14),
    "max_queued_jobs": (1, 10**8),
}


class SetupError(Exception):
    """The service cannot start as it is set up. The message says what to do."""


@dataclass(frozen=True)
class Settings:
    data_dir: Path = Path("taktline-data")
    database_url: str = field(default="", repr=False)
    broker_url: str = field(default="", repr=False)
    broker_ca_file: str = ""
    broker_verify: bool = True
    api_keys: tuple[str, ...] = field(default=(), repr=False)
    trusted_proxies: tuple[str, ...] = ()
    log_level: str = "INFO"
    heartbeat_file: str = ""
    api_processes: int = 2
    lease_seconds: int = 15
    retention_days: int = 0  # 0 keeps everything.
    job_memory_mib: int = 512
    max_tasks: int = 10_000
    max_arcs: int = 200_000
    max_time: int = 10**9
    max_body_mib: int = 16
    max_unpacked_mib: int = 128
    max_queued_jobs: int = 10_000

    @staticmethod
    def from_environment(environment: Mapping[str, str] = os.environ) -> "Settings":
        """An empty variable counts as not set."""
        values: dict[str, Any] = {}
        for name in Settings.__dataclass_fields__:
            if text := environment.get(variable(name), "").strip():
                try:
                    values[name] = _parse(name, text)
                except ValueError as error:
                    raise SetupError(f"{variable(name)} {error}.") from None
        return Settings(**values)

    @property
    def database(self) -> URL:
        if not self.database_url:
            return URL.create("sqlite", database=str(self.data_dir.resolve() / "taktline.sqlite3"))
        return database_address(self.database_url)

    @property
    def broker(self) -> BrokerAddress:
        return broker_address(self.broker_url, self.broker_ca_file, verify=self.broker_verify)

    def to_environment(self) -> dict[str, str]:
        """The variables that give another process these settings."""
        values = {**vars(self), "data_dir": self.data_dir.resolve()}
        return {
            variable(name): ",".join(each) if isinstance(each, tuple) else str(each) for name, each in values.items()
        }


def variable(name: str) -> str:
    return f"TAKTLINE_{name.upper()}"


def unknown_variables(environment: Mapping[str, str] = os.environ) -> list[str]:
    """Those that look like settings, and are probably misspelt."""
    known = {variable(name) for name in (*Settings.__dataclass_fields__, "cache_dir")}
    return sorted(name for name in environment if name.startswith(variable("")) and name not in known)


def _parse(name: str, text: str) -> object:
    """No message repeats the value, which may hold a password."""
    if name in _RANGES:
        least, most = _RANGES[name]
        if not (text.isdecimal() and len(text) < 100 and least <= int(text) <= most):
            raise ValueError(f"must be a whole number from {least} to {most}")
        return int(text)
    match name:
        case "data_dir":
            return Path(os.path.expanduser(text))  # noqa: PTH111  # Path's own raises for an unknown user.
        case "api_keys":
            keys = _listed(text)
            if not keys or not all(key.isascii() and key.isprintable() and " " not in key for key in keys):
                raise ValueError("must be keys of ASCII letters, digits and signs, with commas between them")
            return keys
        case "log_level":
            if text.upper() not in _LOG_LEVELS:
                raise ValueError(f"must be one of {', '.join(_LOG_LEVELS)}")
            return text.upper()
        case "trusted_proxies":
            try:
                return tuple(str(ip_network(each, strict=False)) for each in _listed(text))
            except ValueError:
                raise ValueError(
                    "must be IP addresses or networks such as 10.0.0.0/24, with commas between them"
                ) from None
        case "database_url":
            database_address(text)
        case "broker_url":
            broker_address(text)
        case "broker_verify":
            if text.lower() not in _TRUTHS:
                raise ValueError("must be true or false")
            return _TRUTHS[text.lower()]
        case "broker_ca_file":
            try:
                ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(text)
            except OSError:
                raise ValueError("must name a file of PEM certificates that this user can read") from None
    return text


def _listed(text: str) -> tuple[str, ...]:
    return tuple(each.strip() for each in text.split(",") if each.strip())

"""A private CA and a server's certificate, made by the openssl command."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

from tests.support.servers import program


@dataclass(frozen=True)
class Certificates:
    ca: Path
    server: Path
    key: Path


def certificates(folder: Path) -> Certificates:
    """The server's is for `localhost`, and not for 127.0.0.1."""
    new = [program("openssl"), "req", "-x509", "-days", "2", "-nodes", "-config", "/dev/null"]
    new += ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1"]
    ca = ["-subj", "/CN=Test CA", "-keyout", "ca.key", "-out", "ca.pem"]
    ca += ["-addext", "basicConstraints=critical,CA:true", "-addext", "keyUsage=critical,keyCertSign"]
    server = ["-subj", "/CN=localhost", "-keyout", "server.key", "-out", "server.pem"]
    server += ["-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "subjectAltName=DNS:localhost"]
    for arguments in (ca, server):
        subprocess.run([*new, *arguments], cwd=folder, check=True, capture_output=True)
    return Certificates(folder / "ca.pem", folder / "server.pem", folder / "server.key")

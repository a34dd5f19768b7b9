"""On the SQLite of RHEL 9 and Debian 11, which `.ci/old-sqlite` fetches."""

import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest
import sqlalchemy as sa
from click.testing import CliRunner

from service.cli import main
from tests.support.processes import Command
from tests.support.quick import skip_if_quick
from tests.support.waiting import until

ROOT = Path(__file__).parents[2]
LIBRARIES = ROOT / ".venv" / "old-sqlite"
# Between them they run the migrations and the statements that write.
STORE_TESTS = ("release/test_database.py", "service/test_prune.py", "service/test_products.py", "worker/test_sweep.py")


@pytest.fixture
def old_sqlite(monkeypatch):
    """For the processes that the test starts."""
    skip_if_quick()
    if not LIBRARIES.is_dir():
        pytest.skip("run .ci/old-sqlite first")
    monkeypatch.setenv("LD_PRELOAD", " ".join(map(str, LIBRARIES.iterdir())))
    version = subprocess.check_output([sys.executable, "-c", "import sqlite3; print(sqlite3.sqlite_version)"])
    assert version.startswith(b"3.34.")


def test_the_demo_ends_on_sqlite_3_34(old_sqlite, tmp_path):
    with Command(tmp_path, "demo") as demo:
        until(lambda: not demo.alive or demo.errors, "the demo to end", patience=300)
        assert (demo.errors, demo.wait()) == ("", 0)


def test_the_store_works_on_sqlite_3_34(old_sqlite):
    alone = ["--disable-plugin-autoload", "-p", "no:cacheprovider"]
    command = [sys.executable, "-m", "pytest", "-qx", *alone, "-k", "sqlite and not drawing"]
    files = [f"tests/{name}" for name in STORE_TESTS]
    run = subprocess.run([*command, *files], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout[-5000:]


def test_no_statement_has_returning():
    sources = [path for package in ("service", "worker", "migrations") for path in (ROOT / package).rglob("*.py")]
    assert [path.name for path in sources if ".returning(" in path.read_text()] == []


def test_an_sqlite_that_is_older_still_is_refused_by_name(monkeypatch, tmp_path):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 22, 0))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.22.0")
    monkeypatch.setattr("service.logs.configure", lambda level: None)
    result = CliRunner().invoke(main, ["migrate"], env={"TAKTLINE_DATA_DIR": str(tmp_path)})
    assert result.exit_code == 1
    assert "SQLite 3.22.0, and Taktline needs 3.24 or newer" in result.output


def test_a_syntax_error_is_not_an_outage(api, backend, monkeypatch):
    monkeypatch.setattr("service.store.jobs.history", lambda connection, *_: connection.execute(sa.text("SELEC 1")))
    assert "unavailable" not in api.get("/jobs", 500)["detail"]

"""Fixtures for the service and the worker. A test that uses `database_url` runs on SQLite and on PostgreSQL."""

import gc
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
from flask import Flask

from service.app import create_app
from service.backend import Backend
from service.settings import Settings
from service.store import schema
from tests.support.client import AppClient
from tests.support.servers import IN_CI, Postgres, Redis

_SLOW_FILES = {
    "test_postgresql.py",
    "test_failures.py",
    "test_end_to_end.py",
    "test_serve.py",
    "test_compose.py",
    "test_breakdown.py",
}


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """The slowest files go first, so that a parallel run does not end with one process working alone."""
    items.sort(key=lambda item: item.path.name not in _SLOW_FILES)


def pytest_collection_finish() -> None:
    """Spares the collector from walking all that numba and the tests have loaded, again and again."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs all that any test needs, so there a skip is a failure."""
    report = yield
    if IN_CI and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"Nothing may be skipped in CI. {report.longrepr[-1]}"
    return report


@pytest.fixture(scope="session")
def postgres() -> Iterator[Postgres]:
    """Shared. A test that stops it must start it again."""
    with Postgres() as server:
        yield server


@pytest.fixture(scope="module")
def broker() -> Iterator[Redis]:
    """Shared by a module's deployments. A test that stops it must start it again."""
    with Redis() as server:
        yield server


@pytest.fixture
def redis_server() -> Iterator[Redis]:
    with Redis() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request: pytest.FixtureRequest, tmp_path: Path) -> str:
    """Of an empty database."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/test.sqlite3"
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def make_backend(tmp_path: Path) -> Iterator[Callable[..., Backend]]:
    """From settings. By default it has a migrated SQLite database, and a broker that is down."""
    with ExitStack() as stack:

        def make(**settings: object) -> Backend:
            defaults = {"data_dir": tmp_path, "broker_url": f"redis+socket://{tmp_path}/none"}
            backend = stack.enter_context(closing(Backend(Settings(**defaults | settings))))
            schema.upgrade(backend.database)
            return backend

        yield make


@pytest.fixture(scope="session")
def spare_apps() -> list[Flask]:
    return []


@pytest.fixture
def client_of(spare_apps: list[Flask]) -> Iterator[Callable[[Backend], AppClient]]:
    """Building an application costs more than most tests, so later tests take it over, with their own backend.

    One with keys, proxies or another limit on bodies holds more than its backend, and is not shared.
    """
    taken = []

    def client(backend: Backend) -> AppClient:
        settings = backend.settings
        if settings.api_keys or settings.trusted_proxies or settings.max_body_mib != Settings.max_body_mib:
            return AppClient(create_app(backend))
        app = spare_apps.pop() if spare_apps else create_app(backend)
        app.extensions["taktline"] = backend
        taken.append(app)
        return AppClient(app)

    yield client
    spare_apps.extend(taken)


@pytest.fixture
def make_api(make_backend: Callable[..., Backend], client_of) -> Callable[..., AppClient]:
    return lambda **settings: client_of(make_backend(**settings))


@pytest.fixture
def backend(make_backend: Callable[..., Backend], database_url: str) -> Backend:
    return make_backend(database_url=database_url)


@pytest.fixture
def api(backend: Backend, client_of) -> AppClient:
    """The API in this process, with no worker: `run_jobs` stands in for one."""
    return client_of(backend)


@pytest.fixture
def worker_context(backend: Backend):
    from balancing.solver import solve
    from worker.context import Context, Flag
    from worker.slots import Slots

    with closing(Slots(1)) as slots:
        yield Context(backend.settings, backend.database, slots, Flag(), solve)


@pytest.fixture
def run_jobs(api: AppClient, worker_context) -> Callable[[], None]:
    """Runs all waiting jobs in this process, with the worker's own code."""
    from worker.attempt import work

    def run() -> None:
        for _ in api.get("/jobs?status=queued&limit=200")["items"]:
            work(worker_context)

    return run


@pytest.fixture
def solved(api: AppClient, run_jobs: Callable[[], None]) -> Callable[[dict], dict]:
    """From a job request to its result."""

    def solve(request: dict) -> dict:
        job_id = api.submit(request)
        run_jobs()
        return api.get(f"/jobs/{job_id}/result")

    return solve

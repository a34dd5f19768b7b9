"""Fixtures for the service and the worker. A test that uses `database_url` runs on SQLite and on PostgreSQL."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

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


@pytest.fixture
def make_api(make_backend: Callable[..., Backend]) -> Callable[..., AppClient]:
    return lambda **settings: AppClient(create_app(make_backend(**settings)))


@pytest.fixture
def backend(make_backend: Callable[..., Backend], database_url: str) -> Backend:
    return make_backend(database_url=database_url)


@pytest.fixture
def api(backend: Backend) -> AppClient:
    """The API in this process, with no worker: `run_jobs` stands in for one."""
    return AppClient(create_app(backend))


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

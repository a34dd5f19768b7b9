"""PostgreSQL as other people run it: failing over, in other encodings and styles, and shared with other programs."""

from contextlib import ExitStack

import psycopg
import pytest
import sqlalchemy as sa

from service.settings import Settings, SetupError
from service.store import lifecycle
from service.store.database import Database
from tests.release.released import frozen, losses, restore
from tests.support.processes import Command, Deployment
from tests.support.requests import chain, job
from tests.support.servers import Postgres, Standby, reserved_port
from tests.support.waiting import until

CHINESE = "装配线"


def run(url: str, *statements: str):
    with psycopg.connect(url, autocommit=True) as connection:
        cursors = [connection.execute(statement) for statement in statements]
        return cursors[-1].fetchone()[0] if cursors[-1].description else None


def database_check(api) -> bool:
    return api.call("GET", "/readyz").json["checks"]["database"]


@pytest.fixture(scope="module")
def primary():
    with reserved_port() as port, Postgres(password="hidden", port=port) as server:
        yield server


def test_the_api_and_the_worker_recover_from_a_read_only_spell(postgres, redis_server, tmp_path):
    url = postgres.new_database("spell")

    def restart_sessions(read_only: str) -> None:
        sessions = "SELECT count(pg_terminate_backend(pid, 60000)) FROM pg_stat_activity WHERE datname = 'spell'"
        change = f"ALTER DATABASE spell SET default_transaction_read_only = {read_only}"
        run(url.replace("/spell", "/postgres"), change, *([sessions] if read_only == "on" else []))

    with Deployment(tmp_path, url, redis_server.url, api_processes=1, lease_seconds=2) as deployment:
        api, (worker,) = deployment.api, deployment.ready_workers(1)
        restart_sessions("on")
        api.post("/jobs", job(), 503)
        assert api.get("/jobs")["items"] == []
        assert not database_check(api)
        worker.find("(read-only transaction)")
        restart_sessions("off")  # The sessions that were begun meanwhile stay read-only.
        assert api.ended(api.submit(job()))["status"] == "succeeded"
        until(api.ready, "the worker to report again")


def test_of_several_hosts_the_one_that_takes_writes_is_used(make_api, primary):
    old = primary.new_database("several")
    with ExitStack() as stack:
        standby = stack.enter_context(Standby(primary, stack.enter_context(reserved_port())))
        new = f"postgresql://taktline@/several?host={standby.folder}&port={standby.port}"
        api = make_api(
            database_url=f"postgresql://taktline:hidden@127.0.0.1:{standby.port},127.0.0.1:{primary.port}/several"
        )
        first = api.submit(job())
        written = run(old, "SELECT pg_current_wal_lsn()")
        until(lambda: run(new, f"SELECT pg_last_wal_replay_lsn() >= '{written}'"), "the standby to catch up")

        stack.callback(run, old, "ALTER SYSTEM RESET ALL", "SELECT pg_reload_conf()")
        run(old, "ALTER SYSTEM SET default_transaction_read_only = on", "SELECT pg_reload_conf()")
        until(lambda: not database_check(api), "no host to take writes")
        run(new, "SELECT pg_promote()")
        second = api.submit(job())
        assert [each["id"] for each in api.get("/jobs")["items"]] == [second, first]
        assert database_check(api)


def test_a_wrong_password_is_called_one(primary, redis_server, tmp_path):
    url = f"postgresql://taktline:hidden-but-wrong@127.0.0.1:{primary.port}/postgres"
    with Command(tmp_path, "api", "--port", "0", database_url=url, broker_url=redis_server.url) as command:
        until(lambda: not command.alive or "Listening" in command.errors, "the API to start or end")
        assert "password authentication failed" in command.errors
        assert command.wait() == 1
    assert "hidden" not in command.errors and "Traceback" not in command.errors


@pytest.mark.parametrize(
    ("encoding", "setting"),
    [
        ("SQL_ASCII", "DateStyle = German"),
        ("UTF8", "DateStyle = 'SQL, DMY'"),
        ("UTF8", "client_encoding = LATIN1"),
        ("UTF8", "extra_float_digits = -12"),
    ],
)
def test_the_servers_encoding_and_styles_do_not_matter(make_api, postgres, encoding, setting):
    url = postgres.new_database(options=f"ENCODING {encoding} TEMPLATE template0")
    run(url, f"ALTER DATABASE {sa.make_url(url).database} SET {setting}")
    restore(url)
    api, answers = make_api(database_url=url), frozen("postgresql-answers")
    for path in ("/jobs", "/products", "/comparisons"):
        assert list(losses(answers[path]["body"], api.get(path))) == []
    accepted = api.post("/jobs", job(chain(1, name=CHINESE), name=CHINESE), 202)
    assert api.get(f"/jobs/{accepted['id']}") == accepted
    assert api.get("/products")["items"][0]["name"] == CHINESE


def test_a_narrow_encoding_works_and_names_what_it_cannot_hold(make_api, postgres, caplog):
    api = make_api(database_url=postgres.new_database(options="ENCODING WIN1252 TEMPLATE template0"))
    assert "encoding" in api.faults("/jobs", job(chain(1, name=CHINESE)))[""]
    assert "encoding is WIN1252" in caplog.text
    job_id = api.submit(job(chain(1, prefix=CHINESE, name="Größe €")))
    assert [each["name"] for each in api.get("/products")["items"]] == ["Größe €"]
    with api.app.extensions["taktline"].database.write() as connection:
        assert lifecycle.fail(connection, lifecycle.claim(connection, 60), lifecycle.Progress(0), f"task {CHINESE}1")
    assert api.get(f"/jobs/{job_id}")["status"] == "failed"


def prepare(database_url: str, *statements: str) -> None:
    database = Database(Settings(database_url=database_url).database)
    with database.write() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)
    database.close()


@pytest.mark.parametrize("revision", ["3f2a9c1b7d10", "0001"])
def test_another_applications_alembic_table_is_left_alone(make_api, database_url, revision):
    table = "CREATE TABLE alembic_version (version_num VARCHAR(32) PRIMARY KEY)"
    prepare(database_url, table, f"INSERT INTO alembic_version VALUES ('{revision}')")
    job_id = make_api(database_url=database_url).submit(job())
    again = make_api(database_url=database_url)
    assert again.get(f"/jobs/{job_id}")["status"] == "queued"
    with again.app.extensions["taktline"].database.read() as connection:
        assert connection.exec_driver_sql("SELECT * FROM alembic_version").all() == [(revision,)]


def test_another_applications_tables_of_the_same_names_are_named(make_backend, database_url):
    prepare(database_url, "CREATE TABLE products (sku TEXT)")
    with pytest.raises(SetupError, match="did not make, under names that it needs: products"):
        make_backend(database_url=database_url)

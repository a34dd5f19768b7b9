import subprocess
import sys

import pytest
from click.testing import CliRunner

from service.cli import main
from service.settings import Settings, SetupError


def test_settings_come_from_the_environment():
    settings = Settings.from_environment(
        {
            "TAKTLINE_API_KEYS": "hidden, other,",
            "TAKTLINE_MAX_TASKS": "5",
            "TAKTLINE_BROKER_URL": "",
            "TAKTLINE_DATABASE_URL": "postgres://user:hidden@db/taktline",
        }
    )
    assert (settings.api_keys, settings.max_tasks, settings.job_memory_mib) == (("hidden", "other"), 5, 512)
    assert settings.database.drivername == "postgresql+psycopg"
    assert "hidden" not in repr(settings)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("MAX_TASKS", "hidden"),
        ("LEASE_SECONDS", "0"),
        ("API_KEYS", ","),
        ("API_KEYS", "hidden key"),
        ("DATABASE_URL", "mysql://user:hidden@db/x"),
        ("DATABASE_URL", "sqlite://"),
        ("DATABASE_URL", "postgresql://user:p@hidden@db/x"),
        ("DATABASE_URL", "postgresql://user:hidden@db:99999/x"),
        ("DATABASE_URL", "postgresql://user:hidden@/x?host=a,b,c&port=1,2"),
        ("DATABASE_URL", "sqlite:///hidden?timeout=long"),
        ("BROKER_VERIFY", "hidden"),
        ("BROKER_CA_FILE", "/hidden"),
        ("TRUSTED_PROXIES", "127.0.0.1, hidden"),
        ("RETENTION_DAYS", "-1"),
        ("BROKER_URL", "amqp://user:hidden@broker"),
    ],
)
def test_a_bad_setting_is_named_but_not_repeated(name, value):
    with pytest.raises(SetupError, match=f"TAKTLINE_{name} must") as refusal:
        Settings.from_environment({f"TAKTLINE_{name}": value})
    assert "hidden" not in str(refusal.value)


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("postgresql://u:p/w,:%40@db:5433/x", {"password": "p/w,:@", "host": "db", "port": "5433", "dbname": "x"}),
        ("postgresql://u@[::1]/x?sslmode=require", {"host": "::1", "sslmode": "require"}),
        ("postgresql://%2Frun%2FPg/x", {"host": "/run/Pg"}),
        ("postgresql:///x", {"dbname": "x"}),
        ("postgres://a,b:5433/x", {"host": "a,b", "port": "5432,5433", "target_session_attrs": "read-write"}),
        ("postgresql+psycopg2://u@/x?host=a:1&host=b:2", {"host": "a,b", "target_session_attrs": "read-write"}),
        ("postgresql://a,b/x?target_session_attrs=any", {"host": "a,b", "target_session_attrs": "any"}),
    ],
)
def test_the_forms_of_a_postgresql_url(url, expected):
    address = Settings(database_url=url).database
    assert expected.items() <= address.get_dialect()().create_connect_args(address)[1].items()


def test_settings_reach_another_process_unchanged(tmp_path):
    settings = Settings(tmp_path, api_keys=("a", "b"), trusted_proxies=("10.0.0.0/24", "::1/128"), broker_verify=False)
    assert Settings.from_environment(settings.to_environment()) == settings


@pytest.mark.parametrize(
    ("command", "variables", "advice"),
    [
        ("api", {"TRUSTED_PROXIES": "127.0.0.1"}, "set TAKTLINE_API_KEYS too"),
        ("worker", {"HEARTBEAT_FILE": "/nowhere/beat"}, "TAKTLINE_HEARTBEAT_FILE must"),
        ("worker", {"API_KEY": "a key"}, "TAKTLINE_API_KEY is no setting"),
    ],
)
def test_settings_that_cannot_work_are_named_at_the_start(monkeypatch, caplog, command, variables, advice):
    monkeypatch.setattr("service.logs.configure", lambda level: None)
    environment = {f"TAKTLINE_{name}": value for name, value in {"BROKER_URL": "", **variables}.items()}
    result = CliRunner().invoke(main, [command, *(["--port", "0"] if command == "api" else [])], env=environment)
    assert result.exit_code == 1
    assert advice in result.output + caplog.text


def test_the_api_loads_neither_the_solver_nor_the_worker():
    check = "import sys, service.cli, service.launch.server; print({'numba', 'worker'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == "set()"

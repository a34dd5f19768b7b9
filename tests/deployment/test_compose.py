"""Each compose service's own command, environment and health check, as local processes.

Only the addresses change: every host becomes loopback, and every port a free one.
"""

import os
import re
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import fields
from pathlib import Path

import yaml

from service.settings import Settings, variable
from tests.support.client import HttpClient
from tests.support.processes import READY, Process, environment_with
from tests.support.requests import car_job
from tests.support.servers import Postgres, program, reserved_port
from tests.support.waiting import until

ROOT = Path(__file__).parents[2]
TEXT = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(TEXT)["services"]
SECRETS = {"POSTGRES_PASSWORD": "p@ss/word:#%1", "TAKTLINE_API_KEYS": "a-key-for-this-test"}


def interpolated(text: str) -> str:
    """As compose does it, with `SECRETS` for its .env file."""
    return re.sub(r"\$\{(\w+):([-?])([^}]*)\}", lambda m: m[3] if m[2] == "-" else SECRETS[m[1]], text)


class Container(Process):
    def __init__(self, parent: Path, name: str, ports: dict[str, int], copy: int = 1) -> None:
        self._service, self._ports = SERVICES[name], ports
        self._folder = parent / f"{name}-{copy}"
        self._folder.mkdir()
        given = self._service.get("environment", {})
        self._variables = {key: localised(value, ports) for key, value in given.items() if value is not None}
        self._variables["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        command = [localised(word, ports) for word in self._service["command"]]
        if name == "redis":
            command += ["--bind", "127.0.0.1"]
        super().__init__(self._folder, name, command, self._variables)

    def is_healthy(self) -> bool:
        return passes(self._service, self._ports, cwd=self._folder, env=environment_with(self._variables))


def localised(text: str, ports: dict[str, int]) -> str:
    text = re.sub(rf"(?<=[/@])({'|'.join(SERVICES)})(?=:\d)|0\.0\.0\.0", "127.0.0.1", interpolated(text))
    return re.sub(rf"\b({'|'.join(ports)})\b", lambda match: str(ports[match[1]]), text)


def passes(service, ports: dict[str, int], **options) -> bool:
    form, *words = (localised(word, ports) for word in service["healthcheck"]["test"])
    command = ["sh", "-c", *words] if form == "CMD-SHELL" else words
    if command[0] == "pg_isready":  # It is not always on PATH.
        command[0] = program(command[0])
    return subprocess.run(command, capture_output=True, **options).returncode == 0


def test_the_services_run_a_job_with_two_workers(tmp_path):
    program("redis-server")
    given = {name: interpolated(value) for name, value in SERVICES["postgres"]["environment"].items()}
    with ExitStack() as stack:
        ports = {port: stack.enter_context(reserved_port()) for port in ("5432", "6379", "8000")}
        postgres = stack.enter_context(Postgres(given["POSTGRES_USER"], given["POSTGRES_PASSWORD"], ports["5432"]))
        postgres.new_database(given["POSTGRES_DB"])

        def up(name: str, copy: int = 1) -> Container:
            return stack.enter_context(Container(tmp_path, name, ports, copy))

        until(lambda: passes(SERVICES["postgres"], ports), "PostgreSQL to be healthy")
        redis, migration = up("redis"), up("migrate")
        until(redis.is_healthy, "Redis to be healthy")
        assert migration.wait() == 0, migration.errors
        server, *workers = up("api"), up("worker", 1), up("worker", 2)
        for worker in workers:
            worker.find(READY)
        for container in (server, *workers):
            until(container.is_healthy, "a container to be healthy")

        url = f"http://127.0.0.1:{ports['8000']}"
        HttpClient(url).get("/jobs", 401)
        api = HttpClient(url, SECRETS["TAKTLINE_API_KEYS"])
        until(api.ready, "the service to be ready")
        assert api.metrics()["taktline_workers"] == 2
        job = api.ended(api.submit(car_job()))
        assert job["metrics"]["stations"] == 9
        assert api.violations(car_job(), job["id"]) == []

        for container in (server, *workers, redis):
            container.process.terminate()
            assert container.wait() == 0
        postgres.stop()
        for heartbeat in tmp_path.glob("worker-*/heartbeat"):
            os.utime(heartbeat, (0, 0))
        assert not any(container.is_healthy() for container in (server, *workers, redis))
        assert not passes(SERVICES["postgres"], ports)


def test_only_the_api_is_published_and_workers_can_be_scaled():
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    assert "container_name" not in SERVICES["worker"]


def test_every_setting_can_be_given():
    given = {*SERVICES["api"]["environment"], *SERVICES["worker"]["environment"]} - {"PGPASSWORD", "NUMBA_CPU_NAME"}
    assert given == {variable(field.name) for field in fields(Settings)} - {variable("data_dir")}


def test_compose_passes_on_all_that_the_example_promises(tmp_path):
    promised = dict(re.findall(r"^#?((?:TAKTLINE|NUMBA)_\w+)=(.*)", (ROOT / ".env.example").read_text(), re.MULTILINE))
    names = {*promised, "TAKTLINE_DATABASE_URL", "TAKTLINE_BROKER_URL", "NUMBA_CPU_NAME"}
    given = {name: f"own {name}" for name in names}
    (tmp_path / ".env").write_text("".join(f"{name}={value}\n" for name, value in (SECRETS | given).items()))
    (tmp_path / "docker-compose.yml").write_text(TEXT)
    shown = subprocess.check_output([program("docker-compose"), "config"], cwd=tmp_path, env={"PATH": os.defpath})
    services = yaml.safe_load(shown)["services"]
    assert given.items() <= services["api"]["environment"].items()
    assert given.items() - services["worker"]["environment"].items() == {("TAKTLINE_API_KEYS", "own TAKTLINE_API_KEYS")}


def test_every_log_rotates_and_nothing_is_asked_that_dockers_snap_refuses():
    for service in SERVICES.values():
        assert {"max-size", "max-file"} <= service["logging"]["options"].keys()
        assert "security_opt" not in service


def test_the_image_names_a_processor_without_the_features_of_this_one():
    script = (
        "from numba import njit; from numba.core.registry import cpu_target;"
        "print(njit(lambda x: x + 1)(1), *cpu_target.target_context.codegen().magic_tuple()[1:])"
    )
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    command = ["sh", ROOT / "docker-entrypoint.sh", sys.executable, "-c", script]
    said = subprocess.check_output(command, env=environment, text=True).split()
    assert said in (["2", "x86-64-v2"], ["2", "generic"])

"""A broker with TLS and a password, and broker URLs that are wrong."""

from contextlib import closing
from urllib.parse import quote

import pytest
import redis

from service.backend import Backend
from service.settings import Settings, SetupError, variable
from tests.support.certificates import certificates
from tests.support.processes import Command, Serve
from tests.support.requests import car_job, job
from tests.support.servers import Redis, program, reserved_port

PASSWORD = "hidden/p@ss;word#1"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return certificates(tmp_path_factory.mktemp("certificates"))


@pytest.fixture(scope="module")
def server(files):
    program("redis-server")
    with reserved_port() as port:
        tls = {"bind": "127.0.0.1", "tls-port": port, "tls-cert-file": files.server, "tls-key-file": files.key}
        with Redis(PASSWORD, **tls, **{"tls-auth-clients": "no"}) as server:
            server.at = lambda host, password=PASSWORD: f"rediss://:{quote(password, '')}@{host}:{port}/1"
            yield server


def backend_of(**values: object) -> closing[Backend]:
    return closing(Backend(Settings.from_environment({variable(name): str(each) for name, each in values.items()})))


def logins(server: Redis) -> int:
    """How often a client has sent a password, this look included."""
    with server.client() as client:
        counts = client.info("commandstats")
    return sum(counts.get(f"cmdstat_{name}", {"calls": 0})["calls"] for name in ("auth", "hello"))


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr("service.broker._TIMEOUT", 60)  # A slow answer must not pass for a refusal.


@pytest.mark.parametrize(("host", "knows_ca"), [("localhost", False), ("127.0.0.1", True)], ids=["chain", "host name"])
def test_a_server_that_cannot_be_verified_gets_no_password(server, files, host, knows_ca):
    first, before = logins(server), logins(server)
    with backend_of(broker_url=server.at(host), broker_ca_file=files.ca if knows_ca else "") as backend:
        assert backend.broker.backlog() is None
        backend.broker.announce_end("a job")
        with pytest.raises(SetupError, match=r"certificate is not trusted.*TAKTLINE_BROKER_CA_FILE"):
            backend.broker.check()
    assert logins(server) - before == before - first


def test_the_checks_can_be_turned_off_and_the_urls_own_options_hold(server, files):
    for values in (
        {"broker_url": server.at("127.0.0.1"), "broker_verify": "false"},
        {"broker_url": server.at("127.0.0.1") + "?ssl_cert_reqs=CERT_NONE"},
        {"broker_url": server.at("localhost") + f"?ssl_cert_reqs=required&ssl_ca_certs={files.ca}"},
        {"broker_url": server.url + "?virtual_host=1"},
    ):
        with backend_of(**values) as backend:
            before = backend.broker.backlog()
            backend.broker.wake()
            assert (backend.broker.check(), backend.broker.backlog()) == (None, before + 1)


def test_a_job_runs_through_a_broker_with_a_private_ca(server, files, tmp_path):
    with Serve(tmp_path, broker_url=server.at("localhost"), broker_ca_file=files.ca, api_processes=1) as serve:
        assert serve.api.ended(serve.api.submit(car_job()))["metrics"]["stations"] == 9
        assert serve.stop() == 0
    assert "hidden" not in serve.errors and "insecure" not in serve.errors


def test_a_wrong_password_is_called_one(server, files, tmp_path):
    url = server.at("localhost", "hidden but wrong")
    with Command(tmp_path, "serve", "--port", "0", broker_url=url, broker_ca_file=files.ca) as serve:
        assert serve.wait() == 1
    assert "refuses the password" in serve.errors
    assert "hidden" not in serve.errors and "Traceback" not in serve.errors


@pytest.mark.parametrize(("change", "advice"), [(("/1", "/99"), "DB index"), ((quote(PASSWORD, ""), ""), "password")])
def test_what_the_broker_refuses_is_named(server, files, change, advice):
    url = change[1].join(server.at("localhost").rsplit(change[0], 1))
    with backend_of(broker_url=url, broker_ca_file=files.ca) as backend, pytest.raises(SetupError, match=advice):
        backend.broker.check()


@pytest.mark.parametrize(
    "url",
    [
        "redis://:hidden/word@localhost/0",
        "redis://:123/hidden@localhost/0",
        "redis://:hidden?word@localhost/0",
        "redis://:1#hidden@localhost/0",
        "redis://:hidden@localhost?db=1",
        "redis://:hidden@localhost/0?ssl=true",
        "redis://:hidden@localhost:99999/0",
        "redis://:hidden@localhost/first",
        "redis://:hidden@[::1/0",
        "rediss://:hidden@localhost/0?ssl_cert_reqs=maybe",
        "rediss://:hidden@localhost/0?ssl_ca_certs=/nowhere",
    ],
)
def test_a_url_that_cannot_work_is_refused_at_the_start(url):
    with pytest.raises(SetupError, match="TAKTLINE_BROKER_URL must") as refusal:
        Settings.from_environment({"TAKTLINE_BROKER_URL": url})
    assert "hidden" not in str(refusal.value)


@pytest.mark.parametrize("path", ["/jobs", "/comparisons"])
def test_no_failure_of_the_broker_turns_an_accepted_request_into_an_error(make_api, server, monkeypatch, path):
    def fail(*_, **__):
        raise TypeError("a fault in the client")

    api = make_api(broker_url=server.url)
    with monkeypatch.context() as patch:
        patch.setattr(redis.Redis, "execute_command", fail)
        accepted = api.post(path, job(), 202)
    assert [each["id"] for each in api.get(path)["items"]] == [accepted["id"]]

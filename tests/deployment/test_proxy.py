"""Behind a real nginx: with the configuration in docs/deployment.md, and with a bare one."""

import http.client
import re
import ssl
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.support.certificates import certificates
from tests.support.client import HttpClient
from tests.support.processes import Deployment
from tests.support.requests import job
from tests.support.servers import Nginx, reserved_port

PAGE = Path(__file__).parents[2] / "docs" / "deployment.md"
KEY = "short-key"
CLIENT = "127.0.0.2"  # Loopback too, but not the proxy's address.
FORM = {"Content-Type": "application/x-www-form-urlencoded"}


class Visitor(HttpClient):
    """From its own address, and under the path of its URL."""

    def __init__(self, url, key=None, ca=None, source=CLIENT):
        super().__init__(url, key)
        self._ca, self._source = ca, (source, 0)

    def connect(self):
        place = urlsplit(self.url)
        if self._ca is None:
            return http.client.HTTPConnection(place.netloc, timeout=90, source_address=self._source)
        context = ssl.create_default_context(cafile=self._ca)
        return http.client.HTTPSConnection(place.netloc, timeout=90, source_address=self._source, context=context)

    def _send(self, method, path, body, headers):
        return super()._send(method, urlsplit(self.url).path + path, body, headers)


def api_alone(folder: Path, **settings) -> Deployment:
    return Deployment(folder, f"sqlite:///{folder}/db", f"redis+socket://{folder}/none", api_processes=1, **settings)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    files = certificates(folder)
    with ExitStack() as stack:
        site = stack.enter_context(api_alone(folder, api_keys=KEY, trusted_proxies="127.0.0.1"))
        port = stack.enter_context(reserved_port())
        (server,) = re.findall(r"```nginx\n(.*?)```", PAGE.read_text(), re.DOTALL)
        server = server.replace("listen 8443", f"listen 127.0.0.1:{port}").replace(
            "http://127.0.0.1:8000", site.api.url
        )
        assert f"listen 127.0.0.1:{port}" in server and f"proxy_pass {site.api.url}/" in server
        stack.enter_context(Nginx(server.replace("/etc/ssl/taktline", str(folder)), port))
        site.origin = f"https://localhost:{port}"
        site.visitor = lambda path="/taktline", **options: Visitor(site.origin + path, ca=files.ca, **options)
        yield site


def test_the_apis_links_have_the_prefix(site):
    api = site.visitor(key=KEY)
    reply = api.call("POST", "/api/v1/jobs", job(), {"X-Forwarded-For": "127.0.0.9", "X-Request-Id": "via-nginx"})
    assert reply.headers["Location"] == f"/taktline/api/v1/jobs/{reply.json['id']}"
    api.submit(job())
    assert api.get("/jobs?limit=1")["next"].startswith("/taktline/api/v1/jobs?")
    assert api.call("GET", "/openapi.json").json["servers"] == [{"url": "/taktline"}]
    assert api.post("/products", b" " * (2**24 + 1), 413)["detail"].endswith("(TAKTLINE_MAX_BODY_MIB).")
    logged = [each for each in site.server.log if each.get("request_id") == "via-nginx" and "status" in each]
    assert [each["client"] for each in logged] == [CLIENT]


@pytest.mark.parametrize("path", ["/docs", "/docs/", "/sign-in"])
def test_all_that_a_page_loads_is_under_the_prefix(site, path):
    page = site.visitor().call("GET", path).body.decode()
    links = re.findall(r'(?:src=|<link [^>]*href=|"url": )"(/[^"]*)"', page)
    assert len(links) >= 2
    assert [link for link in links if site.visitor("").call("GET", link).status != 200] == []


def test_signing_in_on_a_port_that_is_not_the_default(site):
    visitor = site.visitor()
    sent_on = visitor.call("GET", "/products", headers={"Accept": "text/html"}).headers["Location"]
    assert sent_on.startswith("/taktline/sign-in?")
    reply = site.visitor("").call("POST", sent_on, f"key={KEY}".encode(), FORM | {"Origin": site.origin})
    assert (reply.status, reply.headers["Location"]) == (303, "/taktline/products")
    session, *attributes = reply.headers["Set-Cookie"].split("; ")
    assert {"Secure", "Path=/taktline/"} <= set(attributes)
    assert visitor.call("GET", "/products", headers={"Cookie": session}).status == 200
    foreign = {"Cookie": session, "Origin": "https://localhost", "X-Forwarded-Port": "443"}
    visitor.post("/jobs", job(), 403, headers=foreign)


@pytest.mark.parametrize(
    ("source", "prefix", "used"),
    [(CLIENT, "/a", ""), ("127.0.0.1", "//other.example", ""), ("127.0.0.1", "/a/b/", "/a/b")],
)
def test_only_a_plain_prefix_from_a_trusted_peer_counts(site, source, prefix, used):
    reply = Visitor(site.api.url, KEY, source=source).call(
        "POST", "/api/v1/jobs", job(), {"X-Forwarded-Prefix": prefix}
    )
    assert reply.headers["Location"].startswith(f"{used}/api/v1/jobs/")


def test_wrong_keys_are_slowed_and_logged_and_lock_nobody_out(site):
    wrong, right = (site.visitor(key=key, source="127.0.0.3") for key in ("wrong", KEY))
    for _ in range(5):
        wrong.get("/jobs", 401)
    began = time.monotonic()
    assert wrong.call("POST", "/sign-in", b"key=wrong", FORM | {"Origin": site.origin}).status == 403
    wrong.get("/jobs", 401)
    assert time.monotonic() - began >= 0.75
    right.get("/jobs")
    site.visitor(key="wrong", source="127.0.0.4").get("/jobs", 401)
    logged = [(each["client"], each["delay"]) for each in site.server.log if "wrong key" in each["message"]]
    assert logged == [*(("127.0.0.3", delay) for delay in (0, 0, 0, 0, 0, 0.25, 0.5)), ("127.0.0.4", 0)]


def test_wrong_keys_cannot_hold_every_thread(make_api, monkeypatch):
    monkeypatch.setattr("service.api.guessing._MOST_DELAYED", 0)
    api = make_api(api_keys=(KEY,))
    with ThreadPoolExecutor(4) as pool:
        replies = pool.map(lambda _: api.call("GET", "/metrics", headers={"Authorization": "Bearer wrong"}), range(8))
    assert sorted(reply.status for reply in replies) == [401] * 5 + [429] * 3
    assert api.call("GET", "/metrics", headers={"Authorization": f"Bearer {KEY}"}).status == 200


def test_a_short_key_is_warned_of(site):
    assert "fewer than 16 characters" in site.server.errors
    assert KEY not in site.server.errors


@pytest.fixture(scope="module")
def open_api(tmp_path_factory):
    """With no key, and with SCRIPT_NAME."""
    with ExitStack() as stack:
        stack.enter_context(pytest.MonkeyPatch.context()).setenv("SCRIPT_NAME", "/health")
        deployment = api_alone(tmp_path_factory.mktemp("open")).__enter__()
    with ExitStack() as stack:
        stack.push(deployment)
        yield deployment.api


@pytest.mark.parametrize("more", ["", "proxy_http_version 1.1; proxy_set_header X-Real-IP $remote_addr;"])
def test_with_no_key_a_proxy_is_refused(open_api, more):
    with reserved_port() as port:
        server = f"server {{ listen 127.0.0.1:{port}; location / {{ proxy_pass {open_api.url}; {more} }} }}"
        with Nginx(server, port):
            assert "through a proxy" in Visitor(f"http://127.0.0.1:{port}/health").get("/jobs", 403)["detail"]
    Visitor(f"{open_api.url}/health").get("/jobs")


@pytest.mark.parametrize("prefix", ["", "/health"])
def test_with_script_name_a_path_may_have_it_or_not(open_api, prefix):
    api = Visitor(open_api.url + prefix)
    assert api.call("GET", "/healthz").status == 200
    assert api.call("POST", "/api/v1/jobs", job()).headers["Location"].startswith("/health/api/v1/jobs/")

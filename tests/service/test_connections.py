"""What is changed in gunicorn, against the real server. test_end_to_end.py has the refused bodies and error pages."""

import json
import socket
from contextlib import ExitStack, closing
from urllib.parse import urlsplit

import pytest

from tests.support.processes import Deployment
from tests.support.requests import job
from tests.support.waiting import until


@pytest.fixture(scope="module")
def deployment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("connections")
    with Deployment(folder, f"sqlite:///{folder}/db", f"redis+socket://{folder}/none", api_processes=1) as deployment:
        yield deployment


def test_clients_that_stay_connected_hold_up_nobody(deployment):
    """Gunicorn itself would wait 2 s for each in the thread that accepts, far past the patience of `until`."""
    place, answered = urlsplit(deployment.api.url), []
    with ExitStack() as stack:

        def one_more() -> bool:
            client = stack.enter_context(socket.create_connection((place.hostname, place.port), timeout=90))
            client.sendall(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")
            answered.append(stack.enter_context(client.makefile("rb")).read())
            return len(answered) == 60

        until(one_more, "60 answers")
    assert all(answer.startswith(b"HTTP/1.1 200") for answer in answered)


def test_a_server_that_is_told_to_end_answers_those_who_wait(deployment):
    job_id = deployment.api.submit(job())
    with closing(deployment.api.connect()) as connection:
        connection.request("GET", "/healthz")
        connection.getresponse().read()  # So the connection has been accepted.
        connection.request("GET", f"/api/v1/jobs/{job_id}?wait=30")
        assert deployment.server.stop() == 0
        assert json.load(connection.getresponse())["status"] == "queued"

import threading

import pytest
from werkzeug.serving import make_server

from tests.support.client import HttpClient
from tests.web.visitor import Visitor, watched_page


@pytest.fixture
def site(api):
    """The pages on a port of this process, with no worker. It starts far sooner than a whole service."""
    Visitor(api.app)  # It keeps the compiled templates.
    server = make_server("127.0.0.1", 0, api.app, threaded=True)
    server.daemon_threads = False  # So that closing waits for the requests in hand.
    thread = threading.Thread(target=server.serve_forever, args=(0.01,))
    thread.start()
    yield HttpClient(f"http://127.0.0.1:{server.port}")
    server.shutdown()
    thread.join()


@pytest.fixture
def page(browser, site):
    """It closes before the site does, or a last request of its own would fail and be logged."""
    with watched_page(browser, viewport={"width": 1280, "height": 900}) as page:
        yield page

import pytest

from tests.browser import chromium
from tests.support.processes import Serve
from tests.web.visitor import Visitor, watched_page


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    with watched_page(browser) as page:
        yield page


@pytest.fixture(scope="module")
def running_service(tmp_path_factory):
    with Serve(tmp_path_factory.mktemp("serve")) as serve:
        yield serve.api


@pytest.fixture
def served(running_service):
    """A real service with no keys, emptied of what earlier tests left."""
    for product in running_service.get("/products")["items"]:
        running_service.call("DELETE", f"/api/v1/products/{product['id']}/standard")
    for job in running_service.get("/jobs")["items"]:
        running_service.call("POST", f"/api/v1/jobs/{job['id']}/cancel")
        running_service.expect(204, "DELETE", f"/jobs/{job['id']}")
    for product in running_service.get("/products")["items"]:
        running_service.expect(204, "DELETE", f"/products/{product['id']}")
    return running_service


@pytest.fixture
def served_with_key(tmp_path):
    with Serve(tmp_path, api_keys="a-key-for-this-test") as serve:
        serve.api.key = "a-key-for-this-test"
        yield serve.api


@pytest.fixture
def database_url(tmp_path):
    """The pages hold no query of their own, so one database will do."""
    return f"sqlite:///{tmp_path}/test.sqlite3"


@pytest.fixture
def visitor(api):
    return Visitor(api.app)

"""`taktline prune` and the retention setting."""

from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pytest
from click.testing import CliRunner

from service.cli import main
from service.store import tables
from tests.release.released import frozen, kind_of, restore
from tests.support.requests import chain, job
from worker.sweep import Sweep


@pytest.fixture
def prune(database_url, monkeypatch):
    monkeypatch.setattr("service.logs.configure", lambda level: None)

    def run(*arguments: str, status: int = 0, **variables: str) -> str:
        result = CliRunner().invoke(
            main, ["prune", *arguments], env={"TAKTLINE_DATABASE_URL": database_url, **variables}
        )
        assert result.exit_code == status, result.output
        return result.output

    return run


def age_everything(backend, days: int = 40) -> None:
    then = tables.now() - timedelta(days=days)
    with backend.database.write() as connection:
        for table in (tables.jobs, tables.products, tables.comparisons):
            connection.execute(table.update().values(created_at=then))
        connection.execute(tables.jobs.update().where(tables.jobs.c.finished_at.is_not(None)).values(finished_at=then))


def names(api, path: str) -> set[str]:
    return {each["name"] for each in api.get(f"{path}?limit=200")["items"]}


def test_only_what_is_old_and_needed_by_nothing_goes(api, backend, run_jobs, prune, monkeypatch):
    monkeypatch.setattr("service.store.pruning._BATCH", 2)
    kinds = ("plain", "standard", "baseline", "shared", "revised", "deleted", "compared", "compared too")
    old = {name: api.post("/jobs", job(chain(4, 6, name=name), name=name), 202) for name in kinds}
    product = {name: each["lines"][0]["product_id"] for name, each in old.items()}
    own = api.post("/products", chain(4, name="own"), 201)["id"]
    api.submit(job(lines=[{"product_id": own}], name="of an own product"))
    api.post("/comparisons", job(chain(4, name="in a comparison"), name="old comparison"), 202)
    run_jobs()
    with backend.database.write() as connection:
        standard = {"product_id": product["standard"], "job_id": old["standard"]["id"], "revision": 1}
        connection.execute(tables.standards.insert(), standard | {"created_at": tables.now()})
    api.expect(200, "PUT", f"/products/{product['revised']}", chain(5, name="revised"))
    api.expect(204, "DELETE", f"/jobs/{old['deleted']['id']}")
    api.submit(job(chain(4, 6, name="waiting"), name="waiting", baseline={"job_id": old["baseline"]["id"]}))
    age_everything(backend)
    api.post("/comparisons", {"name": "recent", "job_ids": [old[name]["id"] for name in kinds[-2:]]}, 202)
    api.post(f"/jobs/{api.submit(job(lines=[{'product_id': product['shared']}], name='recent'))}/cancel")

    before = [api.get(path) for path in ("/jobs", "/products", "/comparisons")]
    assert prune("--older-than", "41").startswith("Deleted 0 jobs and 0 products")
    assert prune("--older-than", "30", "--dry-run").startswith("Would delete 6 jobs and 3 products")
    assert [api.get(path) for path in ("/jobs", "/products", "/comparisons")] == before

    assert prune(TAKTLINE_RETENTION_DAYS="30").startswith("Deleted 6 jobs and 3 products")
    both = {"standard", "baseline", "waiting", "compared", "compared too"}
    assert names(api, "/jobs") == both | {"recent"}
    assert names(api, "/products") == both | {"own", "shared", "revised"}
    assert names(api, "/comparisons") == {"recent"}
    with backend.database.read() as connection:
        assert {row.name for row in connection.execute(tables.revisions.select())} == names(api, "/products")
    run_jobs()
    assert {each["name"] for each in api.get("/jobs?status=succeeded")["items"]} == both


def test_with_no_age_nothing_is_deleted(backend, prune):
    assert "Give --older-than" in prune(status=2)


def test_a_database_of_the_release_keeps_its_own_products(make_api, database_url, prune):
    restore(database_url)
    api = make_api(database_url=database_url)
    age_everything(api.app.extensions["taktline"])
    prune("--older-than", "30")
    assert names(api, "/jobs") == {"running", "waiting", "straight"}
    stored = {each["name"] for each in frozen(f"{kind_of(database_url)}-answers")["/products"]["body"]["items"]}
    assert {name for name in stored if name.startswith(("Shirt", "Revised", "台灯"))} <= names(api, "/products")
    assert not any(name.startswith("Car model") for name in names(api, "/products"))


def test_a_worker_applies_the_retention_if_one_is_set(api, backend, solved, worker_context):
    solved(job())
    age_everything(backend)
    for days, left in ((0, 1), (50, 1), (30, 0)):
        context = replace(worker_context, settings=replace(backend.settings, retention_days=days))
        with closing(Sweep(context, backend.broker)) as sweep:
            sweep.once()
            sweep.once()
        assert [len(api.get(path)["items"]) for path in ("/jobs", "/products")] == [left, left]

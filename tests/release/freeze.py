"""Writes `frozen/`. It runs on the released commit, e912ba9, and never on later code:

    cd CHECKOUT_OF_THE_RELEASE && .venv/bin/python THIS_FILE

The products are made up.
"""

import json
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import surface
from balancing.report import weight_rows

from balancing.solver import solve
from service.app import create_app
from service.backend import Backend
from service.settings import Settings
from service.store import lifecycle, problems, schema
from tests.support.client import AppClient
from tests.support.requests import car_job, chain, job
from tests.support.servers import Postgres, program
from worker.attempt import work
from worker.context import Context, Flag
from worker.record import Record
from worker.slots import Slots

FROZEN = Path(__file__).parent / "frozen"
SHIRT = """id,name,time (s),predecessors,current station
A,Join shoulders,30,,1
B,Attach collar,90,A,2
C,Set sleeves,60,A,1
D,Close sides,40,C,3
E,Hem,35,D,3
F,Sew buttons,45,B,4
G,Press,50,E; F,4
"""
RULES = {"together": [["D", "E"]], "apart": [["A", "C"]], "windows": [{"task": "B", "first": 2, "last": 2}]}


def fill(backend: Backend, api: AppClient) -> list[dict]:
    """Gives each submission with the id that it got. Its name is its idempotency key."""
    context, sent = Context(backend.settings, backend.database, Slots(1), Flag(), solve), []

    def send(name: str, body: dict, path: str = "/jobs", *, run: bool = True) -> str:
        body = {name: value for name, value in (body | {"name": name}).items() if value is not None}
        made = api.post(path, body, 202, headers={"Idempotency-Key": name})["id"]
        sent.append({"path": path, "body": body, "id": made})
        for _ in api.get("/jobs?status=queued")["items"] if run else ():
            work(context)
        return made

    shirt_id = api.post("/products/import?name=Shirt", SHIRT.encode(), 201)["id"]
    shirt = {"lines": [{"product_id": shirt_id}], "layout": "straight", "cycle_time": 100}
    cap = chain(5, 10, prefix="P", name="Cap")
    api.post("/products", chain(0, 0.000001, 123456789.123456, name="台灯 'Größe' \\ \"2\"\t😀", time_unit="min"), 201)

    straight, u = send("straight", shirt), send("u", shirt | {"layout": "u", "seed": 2**63 - 1})
    send("double u", car_job())
    send("weighted", shirt | {"layout": "u", "method": "weighted"})
    send("shortest cycle", shirt | {"cycle_time": None, "station_count": 3})
    send("long tasks", shirt | {"cycle_time": 60, "long_tasks": "replicate"})
    two_lines = {"lines": [{"product_id": shirt_id}, {"product": cap, "cycle_time": 50}], "layout": "parallel"}
    send("demand and two cycle times", two_lines | {"demand": {"units": 252, "available_time": 25200}})
    send("rules", shirt | {"rules": RULES})
    send("empty station", job(chain(4, 6), layout="straight", rules={"windows": [{"task": "T2", "first": 3}]}))
    send("fractions", job(chain(1.000001, 2.5, 0.3, time_unit="h"), cycle_time=2.800001, time_limit=1.5))
    send("from a job", shirt | {"cycle_time": 95, "baseline": {"job_id": straight}})
    send("from today", shirt | {"cycle_time": 125, "baseline": {"current": True}})
    send("from stations", shirt | {"baseline": {"stations": [["A", "B"], ["C", "D"], ["E", "F", "G"]]}})
    apart = {"apart": [["T1", "T2"], ["T2", "T3"], ["T1", "T3"]]}
    send("failed", job(chain(1, 1, 1), cycle_time=None, station_count=2, rules=apart))
    api.post(f"/jobs/{send('cancelled', shirt, run=False)}/cancel")
    api.post(f"/jobs/{send('stopped', shirt, run=False)}/stop")
    work(context)

    revised, deleted = (api.post("/products", chain(4, 6, 5, name=name), 201)["id"] for name in ("Revised", "Deleted"))
    api.expect(200, "PUT", f"/products/{revised}", chain(4, 6, 5, 3, name="Revised"))
    lines = [{"product_id": revised, "revision": 1}, {"product_id": deleted}]
    send("old revision and deleted product", {"lines": lines, "cycle_time": 10})
    api.expect(204, "DELETE", f"/products/{deleted}")

    send("layouts", job(chain(6, 9, 4), cap), "/comparisons")
    send("jobs", {"job_ids": [straight, u]}, "/comparisons")

    send("running", shirt | {"layout": "u"}, run=False)
    with backend.database.write() as connection:  # As a worker leaves it that dies after its first plan.
        claim = lifecycle.claim(connection, 0)
        record, problem = Record(claim), problems.load(connection, claim.job_id)
        record.weights = weight_rows(problem)
        record.improve(solve(problem))
        lifecycle.renew(connection, claim, record.progress(), 0)
    send("waiting", shirt | {"rules": RULES, "baseline": {"job_id": straight}}, run=False)
    return sent


def answers(api: AppClient) -> dict:
    paths = ["/jobs", "/products", "/comparisons", "/jobs?status=failed", "/jobs?layout=u", "/jobs?limit=2"]
    paths.append(api.get("/jobs?limit=2")["next"].removeprefix("/api/v1"))
    for each in api.get("/jobs")["items"]:
        paths += [f"/jobs/{each['id']}{part}" for part in ("", "/result", "/result.csv", "/weights", "/steps")]
    for each in api.get("/products")["items"]:
        paths += [f"/products/{each['id']}{part}" for part in ("", "?revision=1", "/tasks.csv")]
        paths += [f"/jobs?product_id={each['id']}&limit=3"]
    paths += [f"/comparisons/{each['id']}" for each in api.get("/comparisons")["items"]]
    found = {}
    for path in paths:
        reply = api.call("GET", f"/api/v1{path}")
        body = None if reply.status != 200 else reply.body.decode("utf-8-sig") if ".csv" in path else reply.json
        found[path] = {"status": reply.status, "body": body}
    return found


def dump(url: str) -> str:
    if url.startswith("sqlite"):
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as connection:
            return "\n".join(connection.iterdump())
    text = subprocess.check_output([program("pg_dump"), "--inserts", "--no-owner", "--no-privileges", url], text=True)
    return "\n".join(line for line in text.split("\n") if line and not line.startswith(("--", "\\")))


def write(name: str, document: dict) -> None:
    """A line for each member."""
    lines = (f"{json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}" for key, value in document.items())
    (FROZEN / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main() -> None:
    assert subprocess.check_output(["git", "rev-parse", "HEAD"], text=True).startswith("e912ba9")
    with tempfile.TemporaryDirectory() as folder, Postgres() as postgres:
        for kind, url in {"sqlite": f"sqlite:///{folder}/db", "postgresql": postgres.new_database()}.items():
            with closing(Backend(Settings(database_url=url, broker_url=f"redis+socket://{folder}/none"))) as backend:
                schema.upgrade(backend.database)
                api = AppClient(create_app(backend))
                write(f"{kind}-requests", {each["body"]["name"]: each for each in fill(backend, api)})
                write(f"{kind}-answers", answers(api))
                write(f"{kind}-metrics", api.metrics())
                (FROZEN / f"{kind}.sql").write_text(dump(url) + "\n")
                write("openapi", api.call("GET", "/openapi.json").json)
    write("python", {name: surface.described(name) for name in surface.public_names()})
    write("commands", surface.commands())
    write("settings", surface.settings())


if __name__ == "__main__":
    main()

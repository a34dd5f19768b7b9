"""Jobs through two workers, while parts are killed at random. The exit status is 1 if one is lost, stuck or wrong.

The client acts as a factory system should: it repeats a submission, with its idempotency key, until it is accepted.
"""

import random
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from http.client import HTTPException
from itertools import cycle
from typing import Any

import psutil

from benchmarks.harness import note, positive, seconds, table
from benchmarks.rig import DATABASES, Servers, command_line, servers
from service.store.lifecycle import MAX_ATTEMPTS
from service.store.tables import ENDED
from tests.support.processes import Deployment
from tests.support.requests import car_job, chain, hard_job, job, manual, mixed_product
from tests.support.servers import Postgres, Redis
from tests.support.waiting import until

_LEASE = 3
_QUIET = 40  # Seconds in which no job ends, after which the rest count as stuck.

Request = dict[str, Any]


def requests(rng: random.Random, count: int) -> list[Request]:
    """Most end at once. One in 20 searches for a second, so that kills meet running jobs."""
    kinds = cycle(_KINDS)
    return [
        (_long_search(rng) if number % 20 == 0 else next(kinds)(rng)) | {"name": str(number)} for number in range(count)
    ]


def _long_search(rng: random.Random) -> Request:
    kinds: list[Request] = [{}, {"max_utilisation": 0.97}, {"prefer": "listed_order"}, {"layout": "u", "walk_time": 20}]
    return hard_job(rng.randrange(1000), time_limit=1, **rng.choice(kinds))


def _plain(rng: random.Random) -> Request:
    layout = rng.choice(["straight", "u", "parallel", "double_u"])
    return car_job(layout=layout, method=rng.choice(["search", "weighted"]), cycle_time=rng.randint(10, 20))


def _floor(rng: random.Random) -> Request:
    prefer = rng.choice(["even_loads", "simple_floor", "listed_order"])
    return _plain(rng) | {"prefer": prefer, "walk_time": rng.choice([0, 1]), "max_utilisation": 0.9, "time_limit": 1}


def _line(rng: random.Random, **settings: Any) -> Request:
    """A chain of six tasks with attributes, for which three stations do."""
    product = chain(*(rng.randint(2, 5) for _ in range(6)))
    for task in product["tasks"]:
        task["attributes"] = {"Machine": rng.choice("ABC"), "Strain": rng.randint(1, 4)}
    return job(product, **{"layout": rng.choice(["straight", "u"]), "time_limit": 1, **settings})


def _ruled(rng: random.Random) -> Request:
    return _line(rng, rules={"kinds": {"Machine": 1}, "sums": {"Strain": 6}})


def _mixed(rng: random.Random) -> Request:
    lines = [{"product": mixed_product(), "mix": {"Basic": rng.randint(1, 9), "Steam": 1}}]
    return job(lines=lines, peak_limit=1.2, time_limit=1)


def _rebalanced(rng: random.Random) -> Request:
    baseline = {"stations": [["T1"], ["T2", "T3", "T4"], ["T5", "T6"]], "match": rng.choice(["number", "station"])}
    return _line(rng, baseline=baseline, rules={"pinned": ["T1"]}, station_count=rng.choice([None, 3]))


def _crewed(rng: random.Random) -> Request:
    crew = [{"name": name, "speed": rng.choice([1, 1.2]), "skills": dict.fromkeys("ABC", 1)} for name in "WXYZ"]
    return _line(rng, crew=crew, skills_by="Machine")


def _manual(rng: random.Random) -> Request:
    return manual(_line(rng), ["T1", "T2"], ["T3", "T4"], ["T5", "T6"])


_KINDS = (_plain, _floor, _ruled, _plain, _mixed, _rebalanced, _crewed, _manual)


def submit_all(deployment: Deployment, wanted: list[Request], rate: float) -> dict[str, Request]:
    def accepted(request: Request) -> str | None:
        with suppress(OSError, HTTPException):
            reply = deployment.api.call("POST", "/api/v1/jobs", request, {"Idempotency-Key": request["name"]})
            if reply.status == 202:
                return str(reply.json["id"])
            if reply.status != 503:
                raise RuntimeError(f"A submission got {reply.status}: {reply.body[:200]!r}")
        return None

    began, jobs = time.monotonic(), {}
    for number, request in enumerate(wanted):
        time.sleep(max(0, began + number / rate - time.monotonic()))
        jobs[until(partial(accepted, request), "a job to be accepted")] = request
    return jobs


class Killer:
    """Each method is a `kill -9` of one kind of part, which it then starts again."""

    def __init__(self, rng: random.Random, deployment: Deployment, backing: Servers) -> None:
        self.kills: Counter[str] = Counter()
        self._rng, self._deployment, self._backing = rng, deployment, backing
        self._pending: list[str] = []
        self._kinds = {
            "pool child": self._child,
            "worker": self._worker,
            "API": self._api,
            "broker": self._broker,
            **({"PostgreSQL": self._postgres} if backing.postgres else {}),
            "everything": self._everything,
        }

    def strike(self) -> None:
        """In shuffled rounds, so that a short run has every kind too. The cheap one comes more often."""
        if not self._pending:
            self._pending = [*self._kinds, "pool child", "pool child"]
            self._rng.shuffle(self._pending)
        kind = self._pending.pop()
        self._deployment.ready_workers(2)
        self._kinds[kind]()
        self.kills[kind] += 1

    def _child(self) -> None:
        children = [child for worker in self._deployment.start_workers(2) for child in worker.family()[1:]]
        with suppress(psutil.NoSuchProcess):
            self._rng.choice(children).kill()

    def _worker(self) -> None:
        self._rng.choice(self._deployment.start_workers(2)).kill()
        self._deployment.start_workers(2)

    def _api(self) -> None:
        self._deployment.server.kill()
        self._deployment.start_api()

    def _broker(self) -> None:
        self._restart(self._backing.broker)

    def _postgres(self) -> None:
        self._restart(self._backing.postgres)

    def _everything(self) -> None:
        for part in (self._deployment.server, *self._deployment.workers):
            part.kill()
        self._restart(self._backing.broker, self._backing.postgres)
        self._deployment.start_workers(2)
        self._deployment.start_api()

    def _restart(self, *parts: Redis | Postgres | None) -> None:
        for part in filter(None, parts):
            part.kill()
        time.sleep(self._rng.random())
        for part in filter(None, parts):
            part.start()


def unfinished(deployment: Deployment) -> int:
    metrics = deployment.api.metrics()
    return int(metrics["taktline_jobs_queued"] + metrics["taktline_jobs_running"])


def drain(deployment: Deployment) -> None:
    fewest, since = float("inf"), time.monotonic()
    while (left := unfinished(deployment)) and time.monotonic() - since < _QUIET:
        if left < fewest:
            fewest, since = left, time.monotonic()
        time.sleep(0.5)


def audit(deployment: Deployment, accepted: dict[str, Request]) -> tuple[dict[str, int], dict[str, int]]:
    """What happened, and the counts that must be 0."""
    stored: dict[str, Any] = {}
    api, path = deployment.api, "/api/v1/jobs?limit=200"
    while path:
        page = api.call("GET", path).json
        stored |= {each["id"]: each for each in page["items"]}
        path = page["next"]
    succeeded = [job_id for job_id in accepted if stored.get(job_id, {}).get("status") == "succeeded"]
    ended = sum(each["status"] in ENDED for each in stored.values())
    capped = sum(each["status"] == "failed" and each["attempts"] == MAX_ATTEMPTS for each in stored.values())
    endings = sum(value for name, value in api.metrics().items() if name.startswith("taktline_jobs_finished_total"))
    for each in stored.values():
        if each["status"] == "failed" and each["attempts"] < MAX_ATTEMPTS:
            note(f"Job {each['name']} failed: {each['error']}")
    seen = {
        "accepted": len(accepted),
        "succeeded": len(succeeded),
        "ran again after a kill": sum(each["attempts"] > 1 for each in stored.values()),
        f"failed, killed {MAX_ATTEMPTS} times": capped,
    }
    faults = {
        "lost": len(accepted.keys() - stored.keys()),
        "stuck": len(stored) - ended,
        "stored twice": len(stored.keys() - accepted.keys()),
        "finished twice": abs(int(endings) - ended),
        "failed otherwise": sum(each["status"] == "failed" for each in stored.values()) - capped,
        "invalid plans": sum(bool(api.violations(accepted[job_id], job_id)) for job_id in succeeded),
    }
    return seen, faults


def main() -> int:
    parser = command_line("soak", __doc__)
    parser.add_argument("--jobs", type=positive, default=1000, help="default 1000")
    parser.add_argument("--rate", type=positive, default=10, help="submissions a second (default 10)")
    parser.add_argument("--pause", type=seconds, default=1.5, metavar="S", help="mean, between kills (default 1.5)")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    rng = random.Random(options.seed)
    wanted = requests(rng, options.jobs)
    with (
        servers(options.database) as backing,
        Deployment(
            backing.folder, backing.new_database("soak"), backing.broker.url, lease_seconds=_LEASE
        ) as deployment,
    ):
        deployment.ready_workers(2)
        killer, began = Killer(rng, deployment, backing), time.monotonic()
        note(f"Submitting {options.jobs:,} jobs on {DATABASES[options.database]}, and killing parts meanwhile...")
        with ThreadPoolExecutor(1) as pool:
            submitting = pool.submit(submit_all, deployment, wanted, options.rate)
            while not wait([submitting], rng.uniform(0, 2 * options.pause)).done:
                killer.strike()
        accepted = submitting.result()
        note("Waiting for the rest, and checking every plan...")
        drain(deployment)
        elapsed = time.monotonic() - began
        seen, faults = audit(deployment, accepted)
    print(table(["Killed", "Times"], sorted(killer.kills.items())))
    print(table(["Jobs", "Count"], (seen | faults).items()))
    print(f"{faults['lost']} lost and {faults['stuck']} stuck, in {elapsed:.0f} s on {DATABASES[options.database]}.")
    return int(any(faults.values()))


if __name__ == "__main__":
    sys.exit(main())

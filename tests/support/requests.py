"""Job requests for tests."""

import random
from typing import Any

from service.examples import car_models


def car_job(**changes: Any) -> dict[str, Any]:
    """The made-up car models: 9 stations on the double U, 10 on straight lines. A change to None removes a field."""
    return {name: value for name, value in (car_models() | changes).items() if value is not None}


def chain(*times: float, prefix: str = "T", **product: Any) -> dict[str, Any]:
    """A product whose tasks T1, T2 and so on follow each other."""
    tasks = [
        {"id": f"{prefix}{number}", "time": time, "predecessors": [f"{prefix}{number - 1}"] if number > 1 else []}
        for number, time in enumerate(times, 1)
    ]
    return {"tasks": tasks, **product}


def job(*products: dict[str, Any], **settings: Any) -> dict[str, Any]:
    request = {"lines": [{"product": product} for product in products or [chain(4, 6, 5)]], "cycle_time": 10}
    return {name: value for name, value in (request | settings).items() if value is not None}


def hard_job(seed: int = 1, **settings: Any) -> dict[str, Any]:
    """A search that has a first plan at once and no proof, so it runs until it is stopped or its hour is over."""
    generator = random.Random(seed)
    tasks = [
        {
            "id": number,
            "time": min(max(round(generator.gauss(500, 150)), 50), 950),
            "predecessors": generator.sample(range(max(0, number - 30), number), min(number, 2)),
        }
        for number in range(1000)
    ]
    return job({"tasks": tasks}, **{"cycle_time": 1000, "layout": "straight", "time_limit": 3600, **settings})


def stored_job(product_id: str, **settings: Any) -> dict[str, Any]:
    """On a straight line, for a stored product."""
    return job(**{"lines": [{"product_id": product_id}], "layout": "straight", **settings})


def manual(request: dict[str, Any], *stations: Any) -> dict[str, Any]:
    return request | {"method": "manual", "plan": {"stations": list(stations)}}


def mixed_product() -> dict[str, Any]:
    """With every field that a product can have."""
    return {
        "name": "Mixed",
        "time_unit": "s",
        "models": [{"name": "Basic", "share": 70}, {"name": "Steam", "share": 30}],
        "tasks": [
            {"id": "A", "name": "", "time": 4, "predecessors": [], "attributes": {"Side": "Front", "Strain": 3}},
            {"id": "B", "name": "", "time": 3, "predecessors": ["A"], "times": {"Steam": 10}, "machine_time": 2},
            {"id": "C", "name": "", "time": 2, "predecessors": ["B"], "attributes": {"Side": "3", "Strain": 0.5}},
        ],
    }

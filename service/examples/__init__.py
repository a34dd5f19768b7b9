"""The example that ships with the service."""

import json
from importlib.resources import files
from typing import Any


def car_models() -> dict[str, Any]:
    """A job request for two car models. It is made up, to have the totals of the paper's experiment."""
    request: dict[str, Any] = json.loads(files(__name__).joinpath("car-models.json").read_bytes())
    return request


def car_comparison() -> dict[str, Any]:
    """The made-up car models on two straight lines and on the double U."""
    request = car_models()
    del request["layout"]
    return request | {"layouts": ["straight", "double_u"], "prefer": "simple_floor"}

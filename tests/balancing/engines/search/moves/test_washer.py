"""The documented washer, whose figures come from CP-SAT."""

from pathlib import Path

import pytest

from balancing import Line, NoPlan, Problem, TaskRef, solve
from balancing.formats import read_product

WASHER = read_product((Path(__file__).parents[5] / "docs/examples/washer.csv").read_bytes()).product
TODAY = {TaskRef(1, task.id): task.station for task in WASHER.tasks}


def washer(stations, **settings):
    return Problem((Line(WASHER),), "straight", 60, stations, baseline=TODAY, match="station", **settings)


@pytest.mark.parametrize("method", ["search", "weighted"])
@pytest.mark.parametrize(("stations", "moves"), [(11, 3), (10, 6), (9, 17)])
def test_the_fewest_moves_for_each_headcount_are_proved(stations, moves, method):
    result = solve(washer(stations), method=method, time_limit=600)
    assert (len(result.plan.moves), result.lower_bound, result.optimal) == (moves, moves, True)
    assert result.plan.metrics.stations <= stations


def test_without_a_headcount_the_stations_come_first():
    result = solve(washer(None), time_limit=600)
    assert (result.plan.metrics.stations, len(result.plan.moves), result.warnings) == (9, 17, ())


def test_too_small_a_headcount_is_proved_impossible():
    with pytest.raises(NoPlan) as caught:
        solve(washer(8), time_limit=600)
    assert caught.value.proved

"""Seeded problems with a baseline, pins and either kind of matching."""

import random
from dataclasses import replace

from tests.balancing.generate import LIMITS, mixed_problem, with_limits

GOALS = ("stations", "cycle_time", "moves")


def change(seed, goal, match, **fixed):
    rng = random.Random(f"change {seed}")
    problem = mixed_problem(seed, baseline=True, station_count=goal == "cycle_time", **fixed)
    if rng.random() < 0.5:
        problem = with_limits(problem, seed, *rng.sample(LIMITS, rng.randint(1, 3)))
    baseline = problem.baseline or dict.fromkeys(problem.tasks, 1)
    pinned = rng.sample(sorted(baseline), min(len(baseline), rng.choice((0, 0, 1, 2, 3))))
    problem = replace(problem, baseline=baseline, match=match, rules=replace(problem.rules, pinned=tuple(pinned)))
    if goal != "moves":
        return problem
    least = int(sum(problem.work.values()) / int(problem.given_cycle_time)) + len(problem.lines)
    return replace(problem, station_count=least + rng.randint(0, 3))


def overloaded_chain():
    """Three tasks to each of 60 stations. An overload is passed on by a task a station, up to the next with room."""
    stations = [[2, 6, 2] for _ in range(60)]
    for overloaded, roomy in ((10, 13), (45, 40)):
        stations[overloaded][1], stations[roomy][1] = 8, 4
    times = [time for station in stations for time in station]
    return " ".join(f"{task}={time}<{task - 1 if task else ''}" for task, time in enumerate(times))

"""Seeded problems with made-up crews."""

import random
from dataclasses import replace
from decimal import Decimal

from balancing import Line, Model, Operator, Problem, Product, Rules, Task, TaskRef, Window

LAYOUTS = ("straight", "u", "parallel", "double_u")
FEATURES = (
    *("together", "apart", "windows", "kinds", "sums", "walking", "headroom", "machines", "paces", "peaks"),
    *("zero_times", "fewer_stations"),
)
MACHINES = ("Overlock", "Lockstitch", "Iron")


def crew_problem(seed, layout, goal, tasks, operators, features=()):
    """It has a meaning, but may have no plan. A feature that would have no meaning is left out."""
    rng = random.Random(f"{seed} {layout} {goal}")
    two = layout in ("parallel", "double_u") or ("windows" not in features and operators > 1 and rng.random() < 0.3)
    first = rng.randint(1, tasks - 1) if two else tasks
    lines = [Line(_product(rng, size, features)) for size in (first, tasks - first) if size]
    problem = Problem(tuple(lines), layout)
    refs, total = list(problem.tasks), sum(task.time for task in problem.tasks.values())

    settings = {"crew": _crew(rng, refs, operators), "rules": _rules(rng, problem, operators, features)}
    if any(operator.skills for operator in settings["crew"]):
        settings["skills_by"] = "Machine"
    if "walking" in features:
        settings["walk_time"] = rng.choice((1, 2, Decimal("0.5")))
    if "headroom" in features:
        settings["max_utilisation"] = Decimal(rng.choice(("0.85", "0.9", "0.7")))
    if "peaks" in features:
        settings["peak_limit"] = Decimal(rng.choice(("1", "1.1", "1.3")))
    if goal != "cycle_time":
        settings["cycle_time"] = max(10, int(total) // rng.randint(1, operators)) + rng.randint(0, 6)
        if "paces" in features and two:
            settings["lines"] = (lines[0], replace(lines[1], cycle_time=settings["cycle_time"] + rng.randint(1, 5)))
    if goal == "moves" or (goal == "cycle_time" and "fewer_stations" in features):
        settings["station_count"] = max(1 + two, operators - rng.randint(0, 2))
    return replace(problem, **settings)


def some_features(seed, share=0.25):
    rng = random.Random(f"features {seed}")
    return [feature for feature in FEATURES if rng.random() < share]


def with_random_baseline(seed, problem, match):
    """Some tasks and people are new, someone has left, and a task or two may be pinned."""
    rng = random.Random(f"baseline {seed}")
    most = rng.randint(2, 3) if problem.separate_lines else rng.randint(2, 4)
    offset = most * (problem.separate_lines and rng.random() < 0.6)
    baseline = {
        ref: rng.randint(1, most) + offset * (ref.line - 1)
        for index, ref in enumerate(problem.tasks)
        if index == 0 or rng.random() < 0.9
    }
    names = rng.sample([*problem.operators, "Gone"], len(problem.crew))
    pinned = tuple(rng.sample(list(baseline), min(len(baseline), rng.choice((0, 0, 1, 2)))))
    return replace(
        problem,
        baseline=baseline,
        baseline_operators=dict(zip(range(1, max(baseline.values()) + 1), names, strict=False)),
        match=match,
        rules=replace(problem.rules, pinned=pinned),
    )


def _product(rng, size, features):
    density, tasks = rng.choice((0.15, 0.3, 0.6)), []
    for index in range(size):
        time = 0 if index and "zero_times" in features and rng.random() < 0.3 else rng.randint(1, 8)
        attributes = {"Machine": rng.choice(MACHINES), "Strain": Decimal(rng.randint(0, 4))}
        task = Task(
            f"T{index}",
            Decimal(time),
            tuple(f"T{other}" for other in range(max(0, index - 6), index) if rng.random() < density),
            attributes=attributes if index == 0 or rng.random() < 0.8 else {},
            times={"A": Decimal(time), "B": Decimal(rng.randint(0, 9))} if "peaks" in features else None,
            machine_time=Decimal(rng.randint(1, 7)) if "machines" in features and rng.random() < 0.4 else None,
        )
        tasks.append(task)
    rng.shuffle(tasks)
    models = (Model("A", Decimal(2)), Model("B", Decimal(1))) if "peaks" in features else ()
    return Product(tuple(tasks), models=models)


def _crew(rng, refs, size):
    style, crew = rng.choice(("times", "times", "speeds", "skills")), []
    for index in range(size):
        operator = Operator(f"P{index}")
        if index and rng.random() < 0.2:
            operator = replace(rng.choice(crew), name=operator.name)
        elif style == "times":
            operator = replace(operator, times={ref: rng.choice((None, *range(1, 9))) for ref in refs})
        else:
            levels = {kind: Decimal(rng.choice(("0", "0.7", "0.9", "1", "1.25"))) for kind in MACHINES}
            speed = Decimal(rng.choice(("0.7", "0.9", "1", "1.1")))
            operator = replace(operator, speed=speed, skills=levels if style == "skills" else {})
        crew.append(operator)
    return tuple(crew)


def _rules(rng, problem, operators, features):
    def groups(feature):
        found = []
        for _ in range(rng.randint(1, 2) if feature in features else 0):
            line = rng.choice(list(problem.tasks)).line
            pool = [ref for ref in problem.tasks if ref.line == line or not problem.separate_lines]
            if len(pool) > 1:
                found.append(tuple(rng.sample(pool, min(len(pool), rng.choice((2, 2, 3))))))
        return tuple(found)

    windows = []
    for ref in rng.sample(list(problem.tasks), rng.randint(1, 2) if "windows" in features else 0):
        first = rng.randint(1, operators)
        windows.append(Window(TaskRef(*ref), first, first + rng.randint(0, 2)))
    return Rules(
        together=groups("together"),
        apart=groups("apart"),
        windows=tuple(windows),
        kinds={"Machine": rng.randint(1, 2)} if "kinds" in features else {},
        sums={"Strain": rng.randint(4, 7)} if "sums" in features else {},
    )

"""Problems for tests: tiny named ones, and seeded random ones with a switch for each feature."""

import random
from dataclasses import replace
from decimal import Decimal

from balancing.plan import Plan
from balancing.problem import Line, Problem, Rules, TaskRef, Window
from balancing.product import Model, Product, Task

LAYOUTS = ("straight", "u", "parallel", "double_u")
LIMITS = ("walking", "headroom", "kinds", "sums", "peaks", "machines")


def product(text: str) -> Product:
    """From `A=2 B=3<A C=1<A,B`: each task's id, time and predecessors."""
    tasks = []
    for word in text.split():
        head, _, before = word.partition("<")
        name, time = head.split("=")
        tasks.append(Task(name, Decimal(time), tuple(filter(None, before.split(",")))))
    return Product(tuple(tasks))


def problem_of(layout: str, cycle_time: float | None, *products: str, **settings) -> Problem:
    lines = tuple(Line(product(text)) for text in products)
    return Problem(lines, layout, None if cycle_time is None else Decimal(str(cycle_time)), **settings)


def refs(names: str, line: int = 1) -> tuple[TaskRef, ...]:
    return tuple(TaskRef(line, name) for name in names.split())


def random_problem(
    seed: int,
    *,
    layout: str | None = None,
    tasks: int | None = None,
    lines: int | None = None,
    station_count: bool = False,
    replicate: bool = False,
    line_cycle_times: bool = False,
    together: bool = False,
    apart: bool = False,
    windows: bool = False,
    baseline: bool = False,
    zero_times: bool = False,
    decimals: bool = False,
) -> Problem:
    """A problem that has a meaning, though its rules may leave it no plan. `tasks` counts both lines (3 to 8 if None).

    What would have no meaning is left out: line cycle times with a station count, and windows on separate lines.
    """
    rng = random.Random(seed)
    layout = layout or rng.choice(LAYOUTS)
    count = tasks or rng.randint(3, 8)
    shared = layout in ("parallel", "double_u")
    lines = 2 if shared else lines or (1 if windows or count < 2 else rng.choice((1, 1, 2)))
    split = rng.randint(max(1, count // 3), max(1, 2 * count // 3))

    def cycle_time() -> Decimal:
        return rng.randint(6, 16) + (Decimal(rng.randrange(10**6)) / 10**6 if decimals else Decimal(0))

    cycle = cycle_time()
    built = []
    for prefix, size in zip("AB", [count] if lines == 1 else [split, count - split], strict=False):
        own = cycle_time() if line_cycle_times and not station_count and rng.random() < 0.8 else None
        built.append(Line(_product(rng, prefix, size, own or cycle, replicate, zero_times, decimals), own))
    problem = Problem(tuple(built), layout, cycle, long_tasks="replicate" if replicate else "reject")

    stations = int(sum(problem.work.values()) / int(problem.given_cycle_time)) + 1
    problem = replace(problem, rules=_rules(rng, problem, stations, together, apart, windows))
    if station_count:
        least = 2 if problem.separate_lines else 1
        problem = replace(problem, cycle_time=None, station_count=max(least, stations + rng.randint(-1, 1)))
    if baseline:
        problem = replace(problem, baseline=_baseline(rng, problem, stations))
    return problem


def mixed_problem(seed: int, **fixed) -> Problem:
    """As `random_problem`, with lots drawn for each switch that is not fixed."""
    rng = random.Random(f"switches {seed}")
    switches = "station_count replicate line_cycle_times together apart windows zero_times decimals"
    return random_problem(seed, **{name: rng.random() < 0.35 for name in switches.split()} | fixed)


def with_limits(problem: Problem, seed: int, *limits: str) -> Problem:
    """The problem with these of the `LIMITS`, drawn so that they bind and that each task mostly fits by itself."""
    rng, cycle = random.Random(f"limits {seed}"), problem.given_cycle_time
    models = [Model(name, Decimal(rng.randint(1, 3))) for name in "XYZ"[: rng.randint(2, 3)]]

    def changed(task: Task, mixed: bool) -> Task:
        attributes = {"Side": rng.choice(["a", "A ", "b", "c", ""]), "Strain": Decimal(rng.choice([0, 1, 1, 2, 3]))}
        machine_time = Decimal(rng.randint(1, 8)) if "machines" in limits and rng.random() < 0.15 else None
        factors = {model.name: Decimal(rng.choice(["0", "0.5", "1", "1", "1.25"])) for model in models}
        times = {name: task.time * factor for name, factor in factors.items()} if mixed and rng.random() < 0.8 else None
        return replace(task, attributes=attributes, machine_time=machine_time, times=times)

    lines = []
    for number, line in enumerate(problem.lines):
        mixed = "peaks" in limits and (number == 0 or rng.random() < 0.7)
        built = Product(tuple(changed(task, mixed) for task in line.product.tasks), models=tuple(models) * mixed)
        mix = {"X": Decimal(1), "Y": Decimal(2)} if mixed and rng.random() < 0.2 else None
        lines.append(replace(line, product=built, mix=mix))
    kinds = {"Side": rng.choice([1, 1, 2])} if "kinds" in limits else {}
    sums = {"Strain": Decimal(rng.randint(3, 5))} if "sums" in limits else {}
    problem = replace(
        problem,
        lines=tuple(lines),
        rules=replace(problem.rules, kinds=kinds, sums=sums),
        walk_time=Decimal(rng.choice(["0.5", "1", "2", "3", "20"]) if "walking" in limits else 0),
        peak_limit=Decimal(rng.choice(["1", "1.1", "1.25"])) if "peaks" in limits else None,
        station_count=problem.station_count and problem.station_count + len(kinds) + len(sums),
    )
    if "headroom" not in limits:
        return problem
    problem = replace(problem, max_utilisation=Decimal(rng.choice(["0.85", "0.9"])))
    return replace(problem, cycle_time=problem.cycle_time + 1) if cycle and problem.cycle_time else problem


def rules_kept_by(plan: Plan, count: int, seed: int) -> Rules:
    """So many random rules that the plan satisfies. Its lines must not be two separate ones."""
    rng = random.Random(seed)
    used = [station for station in plan.stations if station.tasks]
    shared = [station for station in used if len(station.tasks) > 1]
    together, apart, windows = [], [], []
    for kind in rng.choices(("together", "apart", "window"), k=count):
        if kind == "together" and shared:
            together.append(tuple(task.ref for task in rng.sample(rng.choice(shared).tasks, 2)))
        elif kind == "apart" and len(used) > 1:
            apart.append(tuple(rng.choice(station.tasks).ref for station in rng.sample(used, 2)))
        else:
            station = rng.choice(used)
            first, last = max(1, station.number - rng.randint(0, 2)), station.number + rng.randint(0, 2)
            windows.append(Window(rng.choice(station.tasks).ref, first, last))
    return Rules(tuple(together), tuple(apart), tuple(windows))


def _product(
    rng: random.Random, prefix: str, size: int, cycle: Decimal, replicate: bool, zero_times: bool, decimals: bool
) -> Product:
    grain = 10**6 if decimals else 1
    density, share = rng.choice((0.1, 0.3, 0.6)), rng.choice((0.5, 0.7, 1))
    tasks = []
    for index in range(size):
        most = 3 * cycle if replicate and rng.random() < 0.3 else cycle * Decimal(str(share))
        time = Decimal(rng.randint(1, int(most * grain))) / grain
        if zero_times and index and rng.random() < 0.25:
            time = Decimal(0)
        before = [f"{prefix}{other + 1}" for other in range(max(0, index - 8), index) if rng.random() < density]
        tasks.append(Task(f"{prefix}{index + 1}", time, tuple(before)))
    rng.shuffle(tasks)
    return Product(tuple(tasks))


def _rules(rng: random.Random, problem: Problem, stations: int, together: bool, apart: bool, windows: bool) -> Rules:
    everything = list(problem.tasks)

    def groups(wanted: bool, draws: int) -> tuple[tuple[TaskRef, ...], ...]:
        """Each is the lightest of so many draws, as most groups drawn blindly overfill a station."""
        found = []
        for _ in range(rng.choice((1, 1, 2)) if wanted else 0):
            line = rng.choice(everything).line
            pool = [ref for ref in everything if ref.line == line or not problem.separate_lines]
            if len(pool) > 1:
                size = min(len(pool), rng.choice((2, 2, 2, 3)))
                samples = [tuple(rng.sample(pool, size)) for _ in range(draws)]
                found.append(min(samples, key=lambda group: sum(problem.work[ref] for ref in group)))
        return tuple(found)

    count = rng.randint(1, 4) if windows and not problem.separate_lines else 0
    firsts = [rng.randint(1, stations + 1) for _ in range(count)]
    chosen = rng.choices(everything, k=count) if rng.random() < 0.2 else rng.sample(everything, len(everything))
    spans = tuple(Window(ref, first, first + rng.randint(0, 2)) for ref, first in zip(chosen, firsts, strict=False))
    return Rules(groups(together, 4), groups(apart, 1), spans)


def _baseline(rng: random.Random, problem: Problem, stations: int) -> dict[TaskRef, int]:
    """Some tasks are new, and two separate lines are numbered either each from 1 or straight through."""
    most = max(1, stations // 2 + 1) if problem.separate_lines else stations + 1
    offset = most if problem.separate_lines and rng.random() < 0.5 else 0
    return {ref: rng.randint(1, most) + offset * (ref.line - 1) for ref in problem.tasks if rng.random() < 0.9}

"""Refuses a problem that has no meaning or plainly no plan. Pointers lead into the API's job request."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from balancing.errors import Fault, InvalidInput
from balancing.layout import LAYOUTS, layouts_for
from balancing.naming import named, timed
from balancing.problem import MAX_STATIONS, Problem, TaskRef
from balancing.times import from_micros, to_micros, to_time
from balancing.validation.contradictions import contradictions


def validate(problem: Problem) -> None:
    """Raises `InvalidInput` with all the faults that can be told. A problem that has a plan is never refused."""
    if faults := [*_line_faults(problem), *_goal_faults(problem)]:
        raise InvalidInput([*faults, *_rule_faults(problem)])
    long_tasks, rules = list(_long_task_faults(problem)), list(_rule_faults(problem))
    faults = [*long_tasks, *_count_faults(problem), *rules, *_baseline_faults(problem)]
    if problem.rules and not rules:
        faults += contradictions(problem)
    if faults:
        raise InvalidInput(faults)


def validate_meaning(problem: Problem) -> None:
    """As `validate`, but lets a problem through that only has no plan: a given plan can still be judged by it."""
    if faults := [*_line_faults(problem), *_goal_faults(problem), *_rule_faults(problem), *_baseline_faults(problem)]:
        raise InvalidInput(faults)


def _line_faults(problem: Problem) -> Iterator[Fault]:
    count = len(problem.lines)
    if count not in (1, 2):
        yield Fault("/lines", f"a job has one or two lines, not {count}")
    if problem.layout not in LAYOUTS:
        yield Fault("/layout", f"the layout must be one of {', '.join(LAYOUTS)}")
    elif count in (1, 2) and count not in problem.floor.line_counts:
        detail = f"the {problem.layout} layout needs two lines; for one line use {' or '.join(layouts_for(count))}"
        yield Fault("/layout", detail)
    units = [line.product.time_unit for line in problem.lines]
    for index, unit in enumerate(units):
        if unit != units[0]:
            detail = f"the lines must share a time unit, but line 1 is in {units[0]} and line {index + 1} in {unit}"
            yield Fault(f"/lines/{index}", detail)
    if problem.long_tasks not in ("reject", "replicate"):
        yield Fault("/long_tasks", "long_tasks must be reject or replicate")


def _goal_faults(problem: Problem) -> Iterator[Fault]:
    own = {f"/lines/{index}/cycle_time": line.cycle_time for index, line in enumerate(problem.lines)}
    for pointer, time in {"/cycle_time": problem.cycle_time, **own}.items():
        if time is not None and (cause := _unusable(time)):
            yield Fault(pointer, cause)

    if problem.station_count is None:
        lacking = [number for number, time in enumerate(own.values(), 1) if time is None]
        if problem.cycle_time is None and len(lacking) == len(own):
            yield Fault("/cycle_time", "give one of cycle_time, station_count and demand")
        elif problem.cycle_time is None and lacking:
            yield Fault("/cycle_time", f"line {lacking[0]} has no cycle time: give it one, or give the job one")
        return

    if problem.cycle_time is not None:
        yield Fault("/station_count", "give either a cycle time or station_count, not both")
    for pointer, time in own.items():
        if time is not None:
            yield Fault(
                pointer, "a line's cycle_time cannot be combined with station_count, which seeks the cycle time"
            )
    if not 1 <= problem.station_count <= MAX_STATIONS:
        yield Fault("/station_count", f"station_count must be from 1 to {MAX_STATIONS}")
    if problem.tasks and not any(task.time for task in problem.tasks.values()):
        yield Fault("/station_count", "station_count has no meaning when all task times are 0: give a cycle_time")


def _unusable(cycle_time: Decimal) -> str | None:
    try:
        kept = to_time(cycle_time)
    except ValueError as error:
        return f"the cycle time is unusable: {error}"
    if not kept:
        return "the cycle time must be at least 0.000001"
    return None if kept == cycle_time else "the cycle time has more than six decimals"


def _long_task_faults(problem: Problem) -> Iterator[Fault]:
    """One fault for each cycle time that is too short, as that is the field to change."""
    most = MAX_STATIONS if problem.long_tasks == "replicate" else 1
    too_long: dict[tuple[str, Decimal], list[TaskRef]] = {}
    for number, line in enumerate(problem.lines, 1):
        pointer = f"/lines/{number - 1}/cycle_time" if line.cycle_time else "/cycle_time"
        if cycle_time := line.cycle_time or problem.cycle_time:
            limit = most * cycle_time
            if refs := [TaskRef(number, task.id) for task in line.product.tasks if task.time > limit]:
                too_long.setdefault((pointer, cycle_time), []).extend(refs)

    for (pointer, cycle_time), refs in too_long.items():
        refs.sort(key=lambda ref: -problem.tasks[ref].time)
        longest = problem.tasks[refs[0]].time
        tasks = f"task {named(problem, refs)} takes" if len(refs) == 1 else f"tasks {named(problem, refs)} take up to"
        cycle, least = timed(problem, cycle_time), timed(problem, from_micros(-(-to_micros(longest) // most)))
        if most == 1:
            cause = f"longer than the cycle time of {cycle}"
            other_way = '; or set long_tasks to "replicate" to give such a station more operators'
        else:
            cause, other_way = f"which needs more than {MAX_STATIONS} operators at a cycle time of {cycle}", ""
        detail = f"{tasks} {timed(problem, longest)}, {cause}. The least cycle time that works is {least}{other_way}"
        yield Fault(pointer, detail)


def _count_faults(problem: Problem) -> Iterator[Fault]:
    if problem.separate_lines and problem.station_count == 1:
        detail = f"station_count must be at least 2: the lines of the {problem.layout} layout share no station"
        yield Fault("/station_count", detail)


def _rule_faults(problem: Problem) -> Iterator[Fault]:
    separate = problem.layout in LAYOUTS and problem.separate_lines
    advice = f"on the two separate lines of the {problem.layout} layout: send one job for each line"

    def unknown(pointer: str, ref: TaskRef) -> Iterator[Fault]:
        if ref not in problem.tasks:
            yield Fault(pointer, f"the rule names the unknown task {named(problem, [ref])}")

    for kind, groups in (("together", problem.rules.together), ("apart", problem.rules.apart)):
        for index, refs in enumerate(groups):
            pointer = f"/rules/{kind}/{index}"
            for place, ref in enumerate(refs):
                yield from unknown(f"{pointer}/{place}", ref)
            if separate and {1, 2} <= {ref.line for ref in refs}:
                yield Fault(
                    pointer, f"a rule across the lines ({kind}: {named(problem, refs)}) has no meaning {advice}"
                )
            if kind == "apart" and (twice := [ref for ref, count in Counter(refs).items() if count > 1]):
                yield Fault(pointer, f"the rule repeats {named(problem, twice)}: no task can be apart from itself")

    for index, window in enumerate(problem.rules.windows):
        pointer, task = f"/rules/windows/{index}", named(problem, [window.task])
        yield from unknown(f"{pointer}/task", window.task)
        if separate:
            yield Fault(pointer, f"a window (task {task}) has no meaning {advice}")
        if not 1 <= window.first <= MAX_STATIONS:
            yield Fault(f"{pointer}/first", f"the first station of task {task} must be from 1 to {MAX_STATIONS}")
        elif window.last < window.first:
            detail = f"the window of task {task} ends at station {window.last}, before it starts at {window.first}"
            yield Fault(f"{pointer}/last", detail)


def _baseline_faults(problem: Problem) -> Iterator[Fault]:
    baseline = problem.baseline or {}
    if astray := [ref for ref, number in baseline.items() if not 1 <= number <= MAX_STATIONS]:
        yield Fault("/baseline", f"the station of {named(problem, astray)} must be from 1 to {MAX_STATIONS}")

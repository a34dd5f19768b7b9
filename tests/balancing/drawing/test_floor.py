import re
from decimal import Decimal
from itertools import combinations, pairwise

import pytest

from balancing.drawing import floor_overview, floor_plan
from balancing.problem import Line, Problem, Rules, TaskRef
from tests.balancing.drawing.samples import SAMPLES, SVG, box, by_hand, drawn, groups, product, sample, texts

T0, T3 = TaskRef(1, "T0"), TaskRef(1, "T3")
LAYOUT_SAMPLES = ["straight-1", "straight-2", "u-1", "u-2", "parallel-2", "double_u-2"]


def belts(name: str, part: str = "strip") -> dict[tuple[int, str], float]:
    """The height of each leg, read from the chevrons: those of a front leg point right, and of a back leg left."""
    found = {}
    for line, conveyor in enumerate(groups(groups(drawn("floor", name), part)[0], "conveyor"), 1):
        chevrons = conveyor.findall(f"{SVG}path[@stroke-linecap]")[0].attrib["d"]
        for chevron in chevrons.split("M")[1:]:
            x1, _, tip, y, x2, _ = map(float, re.findall(r"[\d.]+", chevron))
            if x1 == x2:
                assert found.setdefault((line, "front" if tip > x1 else "back"), y) == y
    return found


@pytest.mark.parametrize("part", ["overview", "strip"])
@pytest.mark.parametrize("name", LAYOUT_SAMPLES)
def test_belts_lie_in_the_order_of_the_rows_and_run_their_way(name: str, part: str) -> None:
    problem, heights = sample(name).problem, belts(name, part)

    assert sorted(heights, key=heights.__getitem__) == [r for r in problem.floor.rows if r[0] <= len(problem.lines)]


@pytest.mark.parametrize("name", LAYOUT_SAMPLES)
def test_a_station_lies_across_just_the_rows_that_it_serves(name: str) -> None:
    plan, heights = sample(name), belts(name)
    cards = {texts(card)[0]: card for card in groups(drawn("floor", name), "station")}
    lefts = sorted({box(card)[0] for card in cards.values()})

    assert len(cards) == len(plan.stations)
    for station in plan.stations:
        card = cards[station.label]
        left, top, _, bottom = box(card)
        assert {plan.problem.floor.row(*leg) for leg, y in heights.items() if top < y < bottom} == set(station.rows)
        assert lefts.index(left) + 1 == station.column
        assert texts(card)[1:3] == [station.kind.replace("_", "-"), f"{station.load} / 10 s"]
        assert sorted(texts(task)[0] for task in groups(card, "task")) == sorted(task.id for task in station.tasks)


@pytest.mark.parametrize("name", [*LAYOUT_SAMPLES, "hundred-stations", "long-crew"])
def test_at_a_glance_each_station_touches_just_the_belts_that_it_serves(name: str) -> None:
    plan, heights = sample(name), belts(name, "overview")
    tiles = {texts(tile)[0]: box(tile) for tile in groups(drawn("floor", name), "tile")}
    lefts = sorted({left for left, *_ in tiles.values()})

    assert len(tiles) == len(plan.stations)
    for station in plan.stations:
        left, top, _, bottom = tiles[station.label]
        touched = {plan.problem.floor.row(*leg) for leg, y in heights.items() if top - 7 < y < bottom + 7}
        assert (touched, lefts.index(left) + 1) == (set(station.rows), station.column)


def test_a_floor_of_any_length_is_shown_whole_with_its_turn_before_the_strips() -> None:
    problem = Problem((Line(product(1200)),), "u", Decimal(7))
    document = floor_plan(by_hand(problem, *(f"T{index} T{1199 - index}<" for index in range(600))))
    [overview] = groups(document, "overview")
    [route] = {path.attrib["d"] for path in groups(overview, "conveyor")[0].findall(f"{SVG}path")[:2]}
    stations = [mark for path in overview.findall(f"{SVG}path") for mark in re.findall(r"M([\d.]+)", path.attrib["d"])]

    assert route.count("M") == 1 and route.count("a") == 2
    assert len(set(stations)) == 600
    assert max(map(float, stations)) < float(re.findall(r"H([\d.]+)a", route)[0]) < 1280
    assert document.index('class="overview"') < document.index('class="strip"')


@pytest.mark.parametrize(("part", "kind"), [("overview", "tile"), ("strip", "station")])
def test_the_outer_line_turns_round_the_inner(part: str, kind: str) -> None:
    conveyors = groups(groups(drawn("floor", "double_u-2"), part)[0], "conveyor")
    routes = [conveyor.findall(f"{SVG}path")[0].attrib["d"] for conveyor in conveyors]
    outer, inner = (sum(map(float, re.findall(r"H([\d.]+)a([\d.]+)", route)[0])) for route in routes)

    assert outer > inner > max(box(card)[2] for card in groups(drawn("floor", "double_u-2"), kind))


@pytest.mark.parametrize("name", SAMPLES)
def test_no_two_stations_touch(name: str) -> None:
    document = drawn("floor", name)

    assert len(groups(document, "station")) == len(sample(name).stations)
    for a, b in combinations(map(box, groups(document, "station") + groups(document, "tile")), 2):
        assert a[2] < b[0] or b[2] < a[0] or a[3] < b[1] or b[3] < a[1]


def test_a_replicated_station_shows_its_operators_and_their_capacity() -> None:
    cards = {texts(card)[0]: texts(card) for card in groups(drawn("floor", "replicated"), "station")}
    shared = [station for station in sample("replicated").stations if station.operators > 1]

    assert shared
    for station in shared:
        expected = {f"{station.operators} operators", f"{station.load} / {10 * station.operators} s"}
        assert expected <= set(cards[station.label])


def test_an_overloaded_station_has_a_thick_frame() -> None:
    plan, cards = sample("overloaded"), groups(drawn("floor", "overloaded"), "station")
    thick = [int(texts(card)[0]) for card in cards if card.find(f"{SVG}rect[@stroke-width='3']") is not None]

    assert thick == [station.number for station in plan.stations if station.load > plan.cycle_time]
    assert 0 < len(thick) < len(cards)


def test_only_the_stations_that_take_part_in_a_violation_are_framed() -> None:
    problem = Problem((Line(product(4)),), "straight", Decimal(10), rules=Rules(together=((T0, T3),)))
    cards = groups(floor_plan(by_hand(problem, "T0", "T1", "T2", "T3")), "station")

    assert [texts(card)[0] for card in cards if card.find(f"{SVG}rect[@stroke-width='3']") is not None] == ["1", "4"]


@pytest.mark.parametrize("kind", ["tile", "station"])
def test_a_station_names_its_operator(kind: str) -> None:
    named = {texts(each)[0]: texts(each) for each in groups(drawn("floor", "crew"), kind)}

    for station in sample("crew").stations[:2]:
        assert station.operator in named[station.label]


@pytest.mark.parametrize("name", ["crew", "walking"])
def test_a_cards_times_are_its_operators_and_add_up_to_its_load_with_the_walking(name: str) -> None:
    for card in groups(drawn("floor", name), "station"):
        times = [float(texts(task)[1]) for task in groups(card, "task")]
        times += [float(text.split()[1]) for text in texts(card) if text.startswith("walks")]
        assert sum(times) == float(sample(name).stations[int(card.attrib["data-station"]) - 1].load)


def test_empty_stations_are_shown() -> None:
    cards = [texts(card) for card in groups(drawn("floor", "empty-stations"), "station")]

    assert [card[0] for card in cards if card[1] == "empty"] == ["1", "2", "3"]


def test_task_times_add_up_to_the_load_at_two_cycle_times() -> None:
    document = drawn("floor", "two-cycle-times")

    assert any(text.startswith("Line 2 has a cycle time of 7 s") and "× 1.429" in text for text in texts(document))
    for card in groups(document, "station"):
        times = [float(texts(task)[1]) for task in groups(card, "task")]
        assert sum(times) == pytest.approx(float(texts(card)[2].split()[0]), abs=0.01)


def test_a_long_floor_is_cut_into_strips_and_turns_once() -> None:
    document = drawn("floor", "hundred-stations")
    routes = [conveyor.findall(f"{SVG}path")[0].attrib["d"] for conveyor in groups(document, "conveyor")[2:]]

    assert len(routes) > 2
    assert ["a" in route for route in routes] == [False] * (len(routes) - 2) + [True, True]
    assert len(groups(document, "task")) == 200
    assert max(box(card)[2] for card in groups(document, "station")) < 1280


def test_a_crowded_station_counts_the_tasks_that_it_does_not_list() -> None:
    card = groups(drawn("floor", "crowded-stations"), "station")[0]

    assert texts(card)[-1] == f"+ {50 - len(groups(card, 'task'))} more"


def test_overviews_of_different_floors_have_one_scale() -> None:
    pitches = set()
    for name in LAYOUT_SAMPLES:
        drawing = floor_overview(sample(name))
        lefts = sorted({box(tile)[0] for tile in groups(drawing, "tile")})
        pitches |= {round(right - left) for left, right in pairwise(lefts)}
        assert len(groups(drawing, "tile")) == len(sample(name).stations) and not groups(drawing, "task")

    assert len(pitches) == 1

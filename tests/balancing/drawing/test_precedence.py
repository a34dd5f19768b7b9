from decimal import Decimal
from itertools import combinations, pairwise
from random import Random

import networkx as nx
import pytest

from balancing.drawing.graph.layers import Layered, arrange, crossings, rank
from balancing.drawing.graph.spacing import spread
from balancing.product import Product, Task
from tests.balancing.drawing.samples import box, drawn, graph, groups, in_order, product, sample, texts


def test_a_box_shows_the_station_the_time_and_the_weight() -> None:
    plan = sample("double_u-2")
    stations = {task.id: station.label for station in plan.stations for task in station.tasks}
    boxes = groups(drawn("graph", "double_u-2"), "task")

    for index, (task, shown) in enumerate(zip(plan.problem.tasks.values(), map(texts, boxes), strict=True)):
        assert shown[:2] + shown[-2:] == [task.id, stations[task.id], f"{task.time} s", f"w {3 * index + 1}"]
        assert " ".join(shown[2:-2]) == task.name


@pytest.mark.parametrize(("count", "axis"), [(6, 0), (100, 1)], ids=["rightwards", "downwards"])
def test_a_task_stands_after_its_predecessors_and_touches_no_other(count: int, axis: int) -> None:
    one = product(count)
    boxes = {texts(task)[0]: box(task) for task in groups(graph(in_order(one, 2)), "task")}

    for task in one.tasks:
        assert all(boxes[before][axis + 2] < boxes[task.id][axis] for before in task.predecessors)
    for a, b in combinations(boxes.values(), 2):
        assert a[2] < b[0] or b[2] < a[0] or a[3] < b[1] or b[3] < a[1]


def test_tasks_without_arcs_form_a_grid() -> None:
    tasks = tuple(Task(f"T{index}", Decimal(1)) for index in range(70))

    boxes = [box(task) for task in groups(graph(in_order(Product(tasks), 7)), "task")]

    assert (len({left for left, *_ in boxes}), len({top for _, top, *_ in boxes})) == (7, 10)


def test_implied_arcs_are_left_out_and_counted() -> None:
    tasks = tuple(Task(name, Decimal(1), tuple("ABCD"[:index])) for index, name in enumerate("ABCD"))

    assert "Left out: 3 arcs that the others imply." in texts(graph(in_order(Product(tasks), 2)))


@pytest.mark.parametrize("seed", range(5))
def test_the_links_lead_along_just_the_arcs_of_the_transitive_reduction(seed: int) -> None:
    chance = Random(seed)
    dag: nx.DiGraph[int] = nx.empty_graph(40, nx.DiGraph)
    dag.add_edges_from(pair for pair in combinations(chance.sample(range(40), 40), 2) if chance.random() < 0.1)

    layered = arrange(rank(dag))

    def ends(node: int) -> list[int]:
        return [end for other in layered.after[node] for end in ([other] if other < 40 else ends(other))]

    assert sorted((node, end) for node in dag for end in ends(node)) == sorted(nx.transitive_reduction(dag).edges)
    for layer, following in pairwise(layered.layers):
        assert {other for node in layer for other in layered.after[node]} <= set(following)
    middle = spread(layered, 10, 10)
    assert all(middle[b] - middle[a] > 9.999 for layer in layered.layers for a, b in pairwise(layer))


def test_crossings_are_counted() -> None:
    reversed_pairs = Layered(6, [[0, 1, 2], [3, 4, 5]], [[], [], [], [2], [1], [0]], [[5], [4], [3], [], [], []])

    assert crossings(reversed_pairs) == 3


@pytest.mark.parametrize("seed", range(5))
def test_a_shuffled_assembly_tree_is_drawn_without_crossings(seed: int) -> None:
    chance = Random(seed)
    names = chance.sample(range(60), 60)
    tree = nx.DiGraph((names[index], names[chance.randrange(index)]) for index in range(1, 60))

    assert crossings(arrange(rank(tree))) == 0

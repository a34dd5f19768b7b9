"""The ranked positional weights of Jiao, Xu, Wang and Zhang (2018)."""

import math
from dataclasses import dataclass
from decimal import Decimal

from balancing.graph import precedence
from balancing.product import Product
from balancing.times import from_micros, to_micros


@dataclass(frozen=True)
class Weight:
    id: str
    positional_time: Decimal  # NT: the task's time and that of all its direct and indirect successors.
    time_rank: int  # Ft
    successor_count: int  # NH
    successor_rank: int  # Fh
    weight: int  # Rp = Ft x Fh


def weights(product: Product) -> list[Weight]:
    """The weight of each task, as listed."""
    times, counts = _positional_times_and_counts(product)
    return [
        Weight(task.id, from_micros(time), time_rank, count, count_rank, time_rank * count_rank)
        for task, time, time_rank, count, count_rank in zip(
            product.tasks, times, _dense_ranks(times), counts, _dense_ranks(counts), strict=True
        )
    ]


def bare_weights(product: Product) -> list[int]:
    """Rp alone, without the cost of the figures that lead to it."""
    times, counts = map(_dense_ranks, _positional_times_and_counts(product))
    return [time * count for time, count in zip(times, counts, strict=True)]


def _positional_times_and_counts(product: Product) -> tuple[list[int], list[int]]:
    """Sets of tasks are the bits of an integer, so that a successor reached on two paths counts once."""
    graph = precedence(product)
    micros = [to_micros(task.time) for task in product.tasks]
    tick = math.gcd(*micros) or 1
    ticks = [time // tick for time in micros]
    # Plane b holds the tasks whose time has bit b set: a set's time is then a few population counts.
    width = max(ticks).bit_length()
    digits = "".join([format(time, f"0{width}b") for time in reversed(ticks)])
    planes = [int(digits[width - 1 - bit :: width], 2) for bit in range(width)]

    onward = [1 << task for task in range(len(ticks))]  # The task and all that follows it.
    totals, counts = list(ticks), [0] * len(ticks)
    for task in reversed(graph.order):
        if later := graph.after[task]:
            successors = 0
            for other in later:
                successors |= onward[other]
            onward[task] |= successors
            counts[task] = successors.bit_count()
            largest = max(later, key=counts.__getitem__)
            totals[task] += totals[largest]
            if rest := successors ^ onward[largest]:
                totals[task] += _time_of(rest, ticks, planes)
    return [total * tick for total in totals], counts


def _time_of(tasks: int, ticks: list[int], planes: list[int]) -> int:
    if tasks.bit_count() > len(planes):
        return sum((tasks & plane).bit_count() << bit for bit, plane in enumerate(planes))
    total = 0
    while tasks:
        last = tasks.bit_length() - 1
        total, tasks = total + ticks[last], tasks ^ 1 << last
    return total


def _dense_ranks(values: list[int]) -> list[int]:
    rank = {value: number for number, value in enumerate(sorted(set(values)), 1)}
    return [rank[value] for value in values]

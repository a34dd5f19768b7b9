"""A product's precedence graph as plain lists, for the passes that must be quick on 200,000 arcs."""

import heapq
from typing import NamedTuple

from balancing.product import Product


class Precedence(NamedTuple):
    """Tasks are positions in `Product.tasks`."""

    before: list[list[int]]
    after: list[list[int]]
    order: list[int]  # Topological, and otherwise as listed.


def precedence(product: Product) -> Precedence:
    position = {task.id: index for index, task in enumerate(product.tasks)}
    before = [[position[name] for name in task.predecessors] for task in product.tasks]
    after: list[list[int]] = [[] for _ in before]
    for task, earlier in enumerate(before):
        for other in earlier:
            after[other].append(task)

    waiting = [len(earlier) for earlier in before]
    ready = [task for task, count in enumerate(waiting) if not count]
    order = []
    while ready:
        order.append(heapq.heappop(ready))
        for later in after[order[-1]]:
            waiting[later] -= 1
            if not waiting[later]:
                heapq.heappush(ready, later)
    return Precedence(before, after, order)

"""Brings the search's kernels into memory, so that none is compiled or loaded within a run's time."""

from decimal import Decimal

import numpy as np

from balancing.engines.arrays import Assignment, build_network, build_sizes
from balancing.engines.budget import Budget
from balancing.engines.search.local.anneal import even_loads, repair
from balancing.engines.search.model.graph import choose_legs
from balancing.engines.search.tree.guides import TREE_GUIDE
from balancing.engines.search.tree.searcher import Searcher
from balancing.engines.weighted import Steps, weighted
from balancing.problem import Line, Problem, Rules, TaskRef, Window
from balancing.product import Product, Task


def load_search_kernels() -> None:
    product = Product((Task("A", Decimal(2)), Task("B", Decimal(1)), Task("C", Decimal(1), ("B",))))
    # The paper's method takes A first and breaks these rules, which brings in the kernels for its later tries.
    rules = Rules(apart=((TaskRef(1, "B"), TaskRef(1, "C")),), windows=(Window(TaskRef(1, "C"), 2, 2),))
    problem = Problem((Line(product),), "straight", Decimal(2), rules=rules)
    network, sizes, tasks = build_network(problem), build_sizes(problem, Decimal(2)), np.arange(3)
    budget = Budget(np.zeros(1, np.int64), np.random.default_rng(0), 2**20)
    if found := weighted(problem, network, budget.halt):
        list(Steps(problem, network, found))
    searcher = Searcher(network, sizes, tasks, budget)
    searcher.pack(1, 3, 1000)
    searcher.beam(3, 1, 0, TREE_GUIDE)
    searcher.tree(3, 0, 1000)
    plan = Assignment(*np.zeros((2, 3), np.int64))
    choose_legs(searcher.part.model.graph, *plan)
    even_loads(searcher.part, plan, np.full(3, -1), 0.0, 1, budget)
    repair(searcher.part, plan, 1, np.full(3, -1), 1, budget)

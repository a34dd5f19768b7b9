"""Assembly line balancing: a `Problem` goes into `solve`, and a checked `Plan` comes out.

These names are the public API. Importing them loads no compiled code: the first `solve` or `warm_up` does.
"""

from balancing.crew import Operator
from balancing.errors import Fault, InvalidInput, NoPlan
from balancing.plan import Metrics, ModelLoad, Placement, Plan, Station
from balancing.problem import Line, Problem, Rules, Window
from balancing.product import Model, Product, Task, TaskRef
from balancing.result import Result, Step
from balancing.solver import solve, warm_up

__all__ = [
    "Fault",
    "InvalidInput",
    "Line",
    "Metrics",
    "Model",
    "ModelLoad",
    "NoPlan",
    "Operator",
    "Placement",
    "Plan",
    "Problem",
    "Product",
    "Result",
    "Rules",
    "Station",
    "Step",
    "Task",
    "TaskRef",
    "Window",
    "solve",
    "warm_up",
]

"""What a program meets when it first uses the library."""

import ast
import os
import pickle
import subprocess
import sys
from collections import Counter
from dataclasses import fields, is_dataclass
from decimal import Decimal
from pathlib import Path

import pytest

import balancing
from balancing import InvalidInput, Line, NoPlan, Problem, Product, Task, solve

PRODUCT = Product((Task("A", 6.1), Task("B", 6.2, "A")))


def run(code: str, **environment: str) -> str:
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=os.environ | environment, check=True, capture_output=True, text=True).stdout


def test_the_public_names_load_no_compiler():
    assert run("import sys; from balancing import *; print('numba' in sys.modules)") == "False\n"


def test_a_float_is_the_number_that_was_typed():
    plan = solve(Problem((Line(PRODUCT),), "straight", 12.3)).plan
    assert (plan.cycle_time, plan.metrics.stations) == (Decimal("12.3"), 1)


def test_a_lone_predecessor_is_one_id():
    assert Task("X", 1, "12").predecessors == ("12",)


def test_errors_and_results_can_cross_to_another_process():
    with pytest.raises(InvalidInput) as raised:
        solve(Problem((Line(PRODUCT),), "straight", 5))
    (fault,), (copied,) = raised.value.faults, pickle.loads(pickle.dumps(raised.value)).faults
    assert (copied, copied.detail.code) == (fault, "task_too_long")
    assert [pickle.loads(pickle.dumps(NoPlan(proved=proved))).proved for proved in (True, False)] == [True, False]
    for method in ("search", "weighted"):
        result = solve(Problem((Line(PRODUCT),), "u", 7), method=method)
        copy = pickle.loads(pickle.dumps(result))
        assert (copy.plan, list(copy.steps)) == (result.plan, list(result.steps))


@pytest.mark.slow
def test_the_kernels_run_as_plain_python():
    code = """
from balancing import *
tasks = [Task("A", 5), Task("B", 10, "A"), Task("C", 5, "B"), Task("D", 7), Task("E", 4, "D"), Task("F", 8, "E")]
print(solve(Problem((Line(Product(tasks)),), "straight", 10), time_limit=20).plan.value)
"""
    assert run(code, NUMBA_DISABLE_JIT="1") == "5\n"


@pytest.mark.parametrize("name", [name for name in balancing.__all__ if is_dataclass(getattr(balancing, name))])
def test_a_public_class_says_what_its_fields_mean(name):
    public = getattr(balancing, name)
    assert [field.name for field in fields(public) if field.name[0] != "_" and field.name not in public.__doc__] == []


def test_no_two_classes_share_a_name():
    modules = (ast.parse(path.read_text()) for path in Path(balancing.__file__).parent.rglob("*.py"))
    names = Counter(node.name for module in modules for node in module.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []

"""The checker."""

from balancing.plans.check.plan import unknown_task, violations
from balancing.plans.check.violation import Violation, ViolationKind

__all__ = ["Violation", "ViolationKind", "unknown_task", "violations"]

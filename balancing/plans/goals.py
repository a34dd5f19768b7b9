"""What makes one plan better than another."""

from decimal import Decimal
from fractions import Fraction

from balancing.plan import Plan

Goals = tuple[int | Decimal | Fraction | float, ...]


def goals(plan: Plan) -> Goals:
    """The figures that the plan's problem minimises, in their order. The better plan has the lesser tuple."""
    metrics = plan.metrics
    floor = {
        "even_loads": (),
        "simple_floor": (metrics.shared_stations, metrics.columns),
        "listed_order": (metrics.shared_stations, metrics.order_breaks, metrics.columns),
    }[plan.problem.prefer]
    return (
        plan.value,
        len(plan.moves),
        len(plan.operator_moves),
        *floor,
        metrics.max_peak or 0,
        metrics.smoothness_index,
    )

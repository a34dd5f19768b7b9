"""What is allowed in a plan, but must be known before it is built."""

from fractions import Fraction

from balancing.messages import Message
from balancing.naming import placed, timed
from balancing.plan import Plan


def plan_warnings(plan: Plan) -> list[Message]:
    problem, warnings = plan.problem, []
    if len(set(problem.paces)) > 1 and (shared := [each for each in plan.stations if each.kind == "multi_line"]):
        warning = Message(
            "needs_buffer",
            "The lines have different cycle times, so the load of a station that serves both is an average. "
            "These stations need a buffer: {stations}.",
            stations=list(map(placed, shared)),
        )
        warnings.append(warning)
    cycle = Fraction(plan.cycle_time)
    if problem.peak_limit is None and (peak := plan.metrics.max_peak) is not None and peak > cycle:
        overrun = [each for each in plan.in_flow_order if (each.peak or 0) > each.operators * cycle]
        warning = Message(
            "model_overruns",
            "Some models overrun the cycle time of {cycle}, taking up to {peak}, in these stations: {stations}. "
            "Mix the sequence of models evenly, or set a peak limit.",
            cycle=timed(problem, cycle),
            peak=timed(problem, peak),
            stations=list(map(placed, overrun)),
        )
        warnings.append(warning)
    return warnings

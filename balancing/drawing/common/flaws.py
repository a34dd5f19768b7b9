"""What is wrong with a plan, as far as a picture shows it. No solver's plan has flaws, but a user's own may."""

from balancing.drawing.common.language import _, ngettext
from balancing.plan import Plan
from balancing.plans.check import violations

_MOST_NAMED = 12


class Flaws:
    """The `tasks`, and the numbers of the `stations`, that take part in a violation."""

    def __init__(self, plan: Plan) -> None:
        self._violations = violations(plan)
        self.tasks = {ref for violation in self._violations for ref in violation.tasks}
        self.stations = {violation.station for violation in self._violations if violation.station}
        self.stations |= {each.number for each in plan.stations if any(task.ref in self.tasks for task in each.tasks)}

    def notes(self, *, framed: bool) -> list[str]:
        """`framed` says whether the drawing has marked any of them."""
        if not (count := len(self._violations)):
            return []
        notes = [
            ngettext(
                "This plan is not valid: it has {count} fault.",
                "This plan is not valid: it has {count} faults.",
                count,
            )
        ]
        if framed:
            notes.append(_("A thick red frame marks where."))
        if missing := [ref.id for each in self._violations if each.kind == "missing" for ref in each.tasks]:
            named = missing[:_MOST_NAMED] + ["…"] * (len(missing) > _MOST_NAMED)
            notes.append(_("In no station: {tasks}", tasks=", ".join(named)))
        return notes

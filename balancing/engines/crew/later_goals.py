"""The goals that follow the value, in their order: the moves, the floor and the evenness."""

from collections.abc import Sequence

from balancing.engines.crew.anneal import Heat
from balancing.engines.crew.model.charges import TASK_MOVES, figures_of, goals_after_value
from balancing.engines.crew.searcher import CrewSearcher

_MOST_WORK_AFTER_MOVES = 3_000_000  # Only the moves of tasks are sought until they are proved or the time is up.
_TRIES_PER_TASK, _MOST_TRIES = 1500, 600_000
_EVEN_HEATS = (Heat(0.1, 1e-4), Heat(0.01, 1e-5), Heat(0.3, 1e-4))


def minimise_cost(searcher: CrewSearcher, goals: Sequence[int]) -> bool:
    """Lower the last of these goals, with the value and the earlier ones held. Returns whether that is proved."""
    best, charges = searcher.best, searcher.charges(goals)
    turns, by_moves = searcher.turns(charges), list(goals) == [TASK_MOVES]
    value, least = best.value, 0.0  # No plan of that value costs less.

    def cost() -> float:
        assert best.plan
        return float(figures_of(best.plan) @ charges.price)

    for turn in turns:
        if best.value != value and searcher.problem.goal != "moves":
            value, least = best.value, 0.0
        assert best.plan
        if cost() <= least or not figures_of(best.plan)[goals[-1]]:
            return searcher.times.exact
        if searcher.budget.halted or (turns.allowance > _MOST_WORK_AFTER_MOVES and not by_moves):
            break
        trial, to_beat = searcher.held_trial(), cost()
        if searcher.beam(turns, turn, trial, charges, to_beat).complete:
            least = cost()
        # A beam that may spend few moves is soon complete, and finds its plan sooner too.
        while by_moves and turn.leads and least + 1 < cost():
            if not searcher.beam(turns, turn._replace(width=turn.width // 2 + 1), trial, charges, least + 1).complete:
                break
            least = min(least + 1, cost())
        if by_moves and searcher.problem.goal == "moves" and searcher.times.exact:
            best.raise_bound(int(least))
    return False


def even_out(searcher: CrewSearcher) -> None:
    """Annealing also takes any fall in the cost that it comes upon."""
    charges = searcher.charges(goals_after_value(searcher.problem))
    for heat in _EVEN_HEATS:
        searcher.anneal(charges, heat, min(_TRIES_PER_TASK * len(searcher.problem.tasks), _MOST_TRIES))

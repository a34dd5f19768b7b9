"""Where a U turns. The same stations in the same order of flow make a shorter floor when both legs are used."""

import numpy as np

from balancing.engines.arrays import BACK, FRONT, Assignment, Network
from balancing.engines.line_groups import cut, join, length, split


def folded(plan: Assignment, network: Network) -> Assignment:
    if not (network.reaches >> BACK).any():
        return plan
    return join([_fold(piece) for piece in cut(plan, split(network))])


def _fold(plan: Assignment) -> Assignment:
    """Share the stations behind the last crossover between the legs, so that both legs are equally long."""
    legs = np.zeros((2, length(plan)), bool)
    legs[plan.leg, plan.station] = True
    fixed = int(np.flatnonzero(legs.all(axis=0)).max(initial=-1)) + 1
    fronts, backs = (fixed + np.flatnonzero(legs[leg, fixed:]) for leg in (FRONT, BACK))
    flow = np.concatenate([fronts, backs[::-1]])
    lead = int(legs[FRONT, :fixed].sum() - legs[BACK, :fixed].sum())
    turn = min(max((len(flow) - lead + 1) // 2, 0), len(flow))

    number, leg = np.arange(length(plan)), np.zeros(length(plan), np.int64)
    number[np.concatenate([flow[:turn], flow[turn:][::-1]])] = fixed + np.arange(len(flow))
    leg[flow[turn:]] = BACK
    return Assignment(number[plan.station], np.where(plan.station < fixed, plan.leg, leg[plan.station]))

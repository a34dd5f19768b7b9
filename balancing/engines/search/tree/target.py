"""What a beam or the complete search is asked to find."""

from typing import NamedTuple

from balancing.jit.decorators import Floats, Ints


class Target(NamedTuple):
    """A plan with at most `stations`, and where there are prices, the cheapest one below `ceiling`."""

    stations: int
    peak: int  # the largest load allowed
    direction: int
    steps: int  # for the loads of one state
    rate: float  # with `bonus`, guides the search: what a task placed is worth, per tick and of itself
    bonus: Floats  # (n,)
    urgency: float  # as in `LoadPrices`, and so are the next two
    scarcity: float
    evenness: float
    move_price: float  # for each task that leaves its home; takes the place of `bonus`
    home: Ints  # (n,) a station, or -1
    ceiling: float  # infinite where any plan will do

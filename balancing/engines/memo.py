"""States proved to have no plan, as in branch, bound and remember (Sewell and Jacobson 2012).

A row is a header and then the whole set of tasks left. The header holds the most stations that were proved too
few and, above those 32 bits, a tag: the station's number where windows make that matter. A full bucket forgets
its cheapest proof, so the table works at any size.
"""

from balancing.jit.bitsets import copy, digest, same
from balancing.jit.decorators import Ints, entry, inner

_BUCKET = 4
_STATIONS = 2**32 - 1


@inner
def is_refuted(memo: Ints, left: Ints, tag: int, stations: int) -> bool:
    bucket = (digest(left) + tag) & (len(memo) - 1)
    for probe in range(_BUCKET):
        row = memo[bucket ^ probe]
        if row[0] == 0:
            return False
        if row[0] >> 32 == tag and same(left, row[1:]):
            return bool(row[0] & _STATIONS >= stations)
    return False


@inner
def refute(memo: Ints, left: Ints, tag: int, stations: int) -> None:
    bucket = slot = (digest(left) + tag) & (len(memo) - 1)
    for probe in range(_BUCKET):
        row = memo[bucket ^ probe]
        if row[0] == 0 or (row[0] >> 32 == tag and same(left, row[1:])):
            slot = bucket ^ probe
            break
        if row[0] & _STATIONS < memo[slot, 0] & _STATIONS:
            slot = bucket ^ probe
    memo[slot, 0] = tag << 32 | stations
    copy(left, memo[slot, 1:])


@entry
def move_proofs(source: Ints, target: Ints) -> None:
    for index in range(len(source)):
        if source[index, 0]:
            refute(target, source[index, 1:], source[index, 0] >> 32, source[index, 0] & _STATIONS)

"""How one plan's metrics differ from another's."""

from collections.abc import Mapping

from balancing.times import to_number

_DECIMALS = 4  # A rate has six decimals, so its percentage has four.


def change(base_metrics: Mapping[str, float], metrics: Mapping[str, float]) -> dict[str, float | None]:
    """The change between two metrics documents. A percentage of a base of 0 is None."""

    def difference(name: str) -> float:
        return metrics[name] - base_metrics[name]

    def percent(name: str) -> float | None:
        return to_number(round(100 * difference(name) / base_metrics[name], _DECIMALS)) if base_metrics[name] else None

    return {
        "stations": difference("stations"),
        "balance_rate_points": to_number(round(100 * difference("balance_rate"), _DECIMALS)),
        "balance_rate_percent": percent("balance_rate"),
        "time_loss_percent": percent("time_loss"),
        "smoothness_index_percent": percent("smoothness_index"),
    }

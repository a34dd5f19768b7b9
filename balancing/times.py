"""Exact times: decimals with six places outside, whole millionths inside the algorithms."""

from decimal import ROUND_HALF_EVEN, Decimal, InvalidOperation
from fractions import Fraction

MICROS = 10**6
TIME_UNITS = ("s", "min", "h")
LARGEST_TIME = 10**18  # Keeps Decimal's 28 digits exact. The service sets a far lower limit.
_STEP = Decimal(1) / MICROS
_MOST_DIGITS = 18


def to_time(value: Decimal | float | str) -> Decimal:
    """`value` kept to six decimals. Raises ValueError, with the cause, unless it is a finite number from 0 up."""
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        raise ValueError(f"{value!r} is not a number") from None
    if not number.is_finite():
        raise ValueError("a time must be a finite number")
    if number < 0:
        raise ValueError("a time cannot be negative")
    if number > LARGEST_TIME:
        raise ValueError("the time is too large")
    return from_micros(to_micros(number.quantize(_STEP, ROUND_HALF_EVEN)))


def to_micros(time: Decimal) -> int:
    return int(time * MICROS)


def from_micros(micros: int) -> Decimal:
    """A time that prints plainly: 10 and 0.25, not 1E+1 or 0.250000."""
    whole, part = divmod(micros, MICROS)
    return Decimal(f"{whole}.{part:06d}".rstrip("0")) if part else Decimal(whole)


def to_number(value: Decimal | Fraction | float) -> int | float:
    """`value` as JSON shows it: rounded to six decimals, and an integer where it is whole."""
    micros = round(value * MICROS)
    return micros // MICROS if micros % MICROS == 0 else micros / MICROS


def to_decimal(value: Decimal | float | str) -> Decimal:
    """A share, factor or amount, exactly as written. Raises ValueError unless it is a finite number of a sane size."""
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        raise ValueError(f"{value!r} is not a number") from None
    if not number.is_finite() or (number and abs(number.adjusted()) > _MOST_DIGITS):
        raise ValueError(f"a number must be 0, or between 1e-{_MOST_DIGITS} and 1e{_MOST_DIGITS} in size")
    return +number  # Rounded to Decimal's 28 digits.


def exactly(value: Decimal | float | str) -> Decimal:
    """A setting as a Decimal, for `validate` to judge. A float is kept to six decimals, as it cannot be exact."""
    number = Decimal(str(value))
    return (
        to_time(number) if isinstance(value, float) and number.is_finite() and 0 <= number <= LARGEST_TIME else number
    )

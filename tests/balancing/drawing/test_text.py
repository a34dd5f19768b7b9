from decimal import Decimal
from fractions import Fraction

import pytest

from balancing.drawing.common.text import SMALL, number


def test_words_wrap_at_spaces() -> None:
    assert SMALL.wrap("Fit front axle and wheels", 70, 3) == ["Fit front axle", "and wheels"]


def test_chinese_wraps_anywhere_and_the_last_line_is_cut() -> None:
    assert SMALL.wrap("安装前桥和车轮并检查间隙", 46, 2) == ["安装前桥", "和车轮…"]


def test_long_ids_keep_the_end_that_tells_them_apart() -> None:
    short = SMALL.fit_id("ASSEMBLY-OPERATION-0017", 80)

    assert short.startswith("AS") and short.endswith("-0017")
    assert SMALL.width(short) <= 80


@pytest.mark.parametrize(
    ("value", "label"),
    [
        (0, "0"),
        (1000, "1000"),
        (Fraction(10, 3), "3.333"),
        (Decimal("1234.5678"), "1234.57"),
        (Decimal("0.000001"), "0.000001"),
    ],
)
def test_numbers_are_short_but_never_rounded_to_nothing(value: Decimal | Fraction | int, label: str) -> None:
    assert number(value) == label


def test_no_line_of_chinese_starts_with_a_comma() -> None:
    assert SMALL.wrap("安装前桥，检查", 46, 2) == ["安装前", "桥，检查"]

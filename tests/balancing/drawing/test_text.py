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


def test_a_word_that_is_a_little_too_wide_is_cut_short_and_not_broken() -> None:
    assert SMALL.wrap("Bolt counterweight on", 58, 4) == ["Bolt", "counterw…", "on"]


@pytest.mark.parametrize(
    ("part", "label"), [(Fraction(7, 15), "0.47"), (Fraction(1, 300), "0.0033"), (Decimal("8.125"), "8.125")]
)
def test_a_part_of_a_cycle_is_rounded_as_the_cycle_is(part: Decimal | Fraction, label: str) -> None:
    assert number(part, Decimal(60)) == label

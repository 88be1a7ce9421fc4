from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from twin.model.errors import InputError
from twin.readers import parse_time


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("50.4", "s", Fraction(252, 5)),
        (50.4, "min", Fraction(252, 5)),
        ("7.5 h", "s", 27000),
        ("7.5H", "min", 450),
        ("20 s", "min", Fraction(1, 3)),
        ("100 TMU", "s", Fraction(18, 5)),
        (" 2\xa0minutes ", "s", 120),
        ("010", "s", 10),
        ("\uff11\uff12", "s", 12),
        ("1e3", "s", 1000),
        ("0e999999", "s", 0),
        (0.1 + 0.2, "s", Fraction(3, 10)),
        ("0.333333333333333", "s", Fraction(1, 3)),
        (1612 / 383, "s", Fraction(1612, 383)),
        ("56.99999999999999", "s", 57),
        ("0.3333", "s", Fraction(3333, 10000)),
        ("3.141592653589793", "s", Fraction("3.141592653589793")),
    ],
)
def test_times_are_exact(text, unit, expected):
    assert parse_time(text, unit) == expected


@pytest.mark.parametrize(
    "text",
    [
        *["", "-1", "nan", ".inf", "1,5", "1:30", "5 m", "0x10", "1_0", "5²", "1 2", "1e-999999"],
        *["1e999999", "1e" + "9" * 30, "9" * 5000, float("inf"), float("nan")],
    ],
    ids=lambda text: str(text)[:12],
)
def test_what_is_no_time_is_refused(text):
    with pytest.raises(InputError) as caught:
        parse_time(text, "s")
    assert caught.value.remedy


@given(st.integers(0, 10**5), st.integers(1, 100))
def test_a_printed_quotient_is_recovered(numerator, denominator):
    assert parse_time(numerator / denominator, "s") == Fraction(numerator, denominator)


@given(st.decimals(0, 10**6, places=6))
def test_a_typed_decimal_is_never_changed(number):
    assert parse_time(str(number), "s") == Fraction(number)

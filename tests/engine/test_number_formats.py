"""The formats' rounding and spacing, against NumPy's own types and against exact arithmetic."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import tabgen
from tabgen.engine import number_formats, pointwise
from tabgen.engine.arguments import Argument
from tabgen.engine.functions import CI, SI
from tabgen.engine.notation import fixed, shortest_text
from tabgen.engine.number_formats import (
    choose_format,
    decimal_format,
    hexadecimal,
    hold,
    log2_floor,
)
from tests.support import BITS, in_format, rounded, true_parts

HAIR = Fraction(1, 2**300)


def hard_numbers(precision):
    """On and beside the format's ties and powers of two, at both ends of its range too."""
    (bits, least, greatest), draws = BITS[precision], random.Random(precision)
    for exponent in (least - 3, least, -1, 0, 5, greatest):
        ulp = Fraction(2) ** (max(exponent, least) - bits + 1)
        low = Fraction(2) ** exponent
        inside = low + draws.randrange(int(low / ulp)) * ulp
        for number in (low, inside + ulp / 2, 2 * low - ulp / 2):
            for side in (0, 1, -1):
                yield draws.choice([1, -1]) * number * (1 + side * HAIR)


@pytest.mark.parametrize("precision", BITS)
def test_exact_numbers_round_once(precision):
    form, numbers = choose_format(precision, None), list(hard_numbers(precision))
    expected = [in_format(number, precision) for number in numbers]
    assert list(map(form.nearest, numbers)) == expected == form.as_array(numbers).tolist()
    kept = form.as_array([form.largest * 4, Fraction(1, 3)], keep_finite=True).tolist()
    too_large = math.inf if precision == "float64" else form.largest * 4
    assert kept == [too_large, in_format(Fraction(1, 3), precision)]
    assert math.copysign(1, form.as_array([Decimal("-0")])[0]) == -1
    for number in filter(lambda each: isinstance(each, Fraction), expected):
        assert in_format(Fraction(form.text(number)), precision) == number


@pytest.mark.parametrize("precision", ["float16", "float32", "float64"])
def test_against_numpys_types(precision):
    form, about = choose_format(precision, None), np.finfo(precision)
    limits = (form.largest, form.least_normal, 2 * form.unit_roundoff)
    assert limits == tuple(Fraction(float(each)) for each in (about.max, about.tiny, about.eps))
    assert (form.numpy_type, form.bits) == (about.dtype.type, about.nmant + 1)
    numbers = np.array([0, about.smallest_subnormal, about.tiny, 0.99, 1, 3], precision)
    spacings = np.spacing(numbers).tolist()
    assert form.ulps(numbers.astype(float)).tolist() == spacings
    assert [form.ulp(Fraction(number)) for number in numbers.tolist()] == spacings


def test_a_decimal_format():
    form = decimal_format(3)
    for number in map(Fraction, ["0.9995", "0.99949", "1.005", "-1015", "1e-900"]):
        assert form.nearest(number) == rounded(number, 3)
    assert [form.ulp(Fraction(text)) for text in ("999", "1000")] == [1, 10]
    assert form.as_array([Decimal("1.2345")]).tolist() == [Fraction("1.2345")]
    assert [hold(Decimal(text)) for text in ("1e99999", "1e-99999", "-inf")] == [
        math.inf,
        0,
        -math.inf,
    ]


@pytest.mark.parametrize(("precision", "digits"), [("float32", 5), ("half", None), (None, 0)])
def test_a_format_that_is_none(precision, digits):
    with pytest.raises(tabgen.InputError, match=r"not both|float32|from 1"):
        choose_format(precision, digits)


@pytest.mark.parametrize("double", [0.0, 1.0, -0.1, 0.5, 0.001, 5e-324, 1234.5, 1e300])
def test_texts_read_back(double):
    assert float.fromhex(hexadecimal(Fraction(double))) == double == float(shortest_text(double))
    assert not shortest_text(double).lstrip("-").startswith("0.") or not double


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1.50e+12", "1500000000000"),
        ("1e+12", "1000000000000"),
        ("1e+13", "1e+13"),
        ("-1.50e-13", "-0.000000000000150"),
        ("1.5e-14", "1.5e-14"),
        ("0.00e+00", "0.00"),
    ],
)
def test_fixed_notation_keeps_the_digits(text, expected):
    assert fixed(text) == expected


@pytest.mark.parametrize("precision", ["float16", "float64", "float80"])
def test_zeros_and_infinities_keep_their_signs_as_text(precision):
    form = choose_format(precision, None)
    held = form.as_array([Decimal("-0"), Fraction(0), -math.inf, math.nan]).tolist()
    texts = list(map(form.text, held))
    assert (texts[0], float(texts[1]), texts[2:]) == ("-0.0", 0, ["-inf", "nan"])
    assert not texts[1].startswith("-")


def test_a_number_is_written_with_the_digits_of_its_format():
    texts = [choose_format(name, None).text(0.5) for name in ("float16", "float64")]
    assert [*texts, choose_format(None, 3).text(Fraction(2, 3))] == [
        "5.0000e-01",
        "0.5",
        "6.67e-01",
    ]
    assert (shortest_text(0.5), shortest_text(1.5)) == ("5.0e-01", "1.5")
    assert choose_format(None, None).is_tie(np.ones(2)).tolist() == [False, False]


@pytest.mark.parametrize("size", ["1/3", "5/7", "7/5", "8", "1/8", "1023/1025", "1025/1023"])
def test_the_binary_exponent(size):
    assert log2_floor(Fraction(size)) == math.frexp(Fraction(size))[1] - 1


def test_a_true_value_is_computed_until_it_rounds_one_way():
    """Si x is a hair below x, and this x is a tie of float16."""
    x, half = Fraction(2049, 2**24), choose_format("float16", None)
    argument = Argument(x + x**3 / 18 * (1 + Fraction(1, 10**6)), "radians")
    [true] = true_parts("Si", argument.value, bits=300)
    [found] = pointwise.true_parts(SI, argument, 200)
    assert abs(found / true - 1) <= Fraction(1, 2**200)

    for _ in range(9):
        argument = Argument(round(argument.value - (true - x), 120), "radians")
        [true] = true_parts("Si", argument.value, bits=600)
    for side in (1, -1):
        moved = Argument(argument.value + Fraction(side, 10**70), "radians")
        [found] = pointwise.true_parts(SI, moved, 20, half)
        assert half.nearest(found) == x + Fraction(side, 2**24)


def test_a_true_value_has_its_bits_beside_a_zero():
    x = Fraction("0.61650548562071623379711040410017274753949589818166")
    [found], [true] = pointwise.true_parts(CI, Argument(x, "radians"), 80), true_parts("Ci", x)
    assert abs(found / true - 1) <= Fraction(1, 2**80)


@given(st.integers(-(2**56), 2**56), st.integers(-3, 3), st.integers(-1140, 1030))
@example(2**53, -1, 0)
@example(-(2**53), 1, -53)
def test_doubles_are_split_as_any_format_is(mantissa, nudge, exponent):
    value = (mantissa + Fraction(nudge, 7)) * Fraction(2) ** exponent
    exact = pointwise._split_in_fractions(number_formats.FLOAT64, *value.as_integer_ratio())
    assert pointwise._split_in_doubles(*value.as_integer_ratio()) == exact

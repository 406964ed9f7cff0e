"""The proof by runs and the proof by rows must agree, on true tables and on bent ones.

The tables come from Arb and have few digits. They lie where a margin matters: around zeros, poles
and values that are powers of ten.
"""

import decimal
import math
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from tabgen.engine.functions import find_functions
from tabgen.tabulation.exact_text import exact_text
from tabgen.tabulation.grid import Segment
from tabgen.tabulation.layout import Layout
from tabgen.tabulation.read.opening import Batch
from tabgen.verify import columns, runs
from tabgen.verify.rows import Task, prove_batch
from tests.support import rounded, true_parts

ROWS = 51
ZERO_OF_CI = "0.6165054856207162337971104041"
# The function, the middle of the grid, and the powers of ten that its step may have.
PLACES = {
    "zero": ("Ci", ZERO_OF_CI, range(-12, -4)),
    "pole": ("Q", "1.570796326794896", range(-10, -3)),
    "pole of G0": ("G0", "4.71238898038468", range(-10, -3)),
    "one": ("Si", "1.0648", range(-6, -2)),
    "ten": ("Cin", "12367", range(-2, -1)),
    "hundredth": ("Cin", "0.20017", range(-6, -3)),
    "origin": ("Si", "0", range(-9, -1)),
    "tiny": ("G2", "0.001", range(-7, -5)),
    "logarithm": ("Q_asym", "0.5", range(-5, -3)),
}


def written(number, digits):
    figures, exponent = f"{number:.{digits - 1}e}".split("e")
    return f"{figures}e{int(exponent) if number else 0:+03d}"


def bent_text(text, digits, draws):
    """Another cell, of a kind that a careless proof would take for this one."""
    number, context = Decimal(text), decimal.Context(digits, Emin=-99)
    others = [
        written(context.next_plus(number), digits),
        written(context.next_minus(number), digits),
    ] * 4
    others += [
        written(context.minus(number), digits),
        written(number.scaleb(1), digits),
        written(number, digits + 1),
        written(Decimal(1).scaleb(number.adjusted() + 1), digits),
        written(Decimal(0), digits),
        text.replace("e", "E"),
        "junk",
        None,
    ]
    return draws.choice([other for other in others if other != text])


def bent_double(double, draws):
    neighbours = [math.nextafter(double, end) for end in (-math.inf, math.inf)]
    return draws.choice([*neighbours * 4, -double, math.nan, math.inf, None])


def true_task(name, segment, digits, has_doubles):
    [function] = find_functions(name)
    points = list(segment.points())
    texts = {"L": list(map(exact_text, points)), "pole": ["false"] * len(points)}
    doubles = {"L": list(map(float, points))}
    rows = [true_parts(name, x) if x else [Fraction(0)] * len(function.parts) for x in points]
    for part, values in zip(function.parts, zip(*rows, strict=True), strict=True):
        texts[part] = [written(rounded(value, digits), digits) for value in values]
        doubles[part] = list(map(float, values))
    batch = Batch(texts, doubles if has_doubles else {})
    return Task(Layout("L", (function,), digits), batch, 0, (segment,), False)


def bend(task, draws):
    """Change one cell in about half of the rows, and give those rows."""
    texts, doubles, _ = task.batch
    rows = sorted(draws.sample(range(task.batch.rows), task.batch.rows // 2))
    for row in rows:
        part = draws.choice(task.layout.rounded_names)
        if doubles and draws.random() < 0.5:
            doubles[part][row] = bent_double(doubles[part][row], draws)
        else:
            texts[part][row] = bent_text(texts[part][row], task.layout.digits, draws)
    return rows


def faults_by_rows(task, monkeypatch):
    with monkeypatch.context() as patch:
        for name in ("proved_values", "proved_values_at"):
            patch.setattr(runs, name, lambda _, batch, *rest: np.zeros(batch.rows, bool))
        return prove_batch(task).faults


def as_listed(task, draws):
    """The same rows in another order, with some left out and some twice."""
    rows = draws.choices(range(task.batch.rows), k=ROWS)
    texts, doubles = (
        {name: [cells[row] for row in rows] for name, cells in columns.items()}
        for columns in task.batch[:2]
    )
    return task._replace(batch=Batch(texts, doubles), segments=(), is_listed=True)


def drawn_task(place, draws):
    name, middle, powers = PLACES[place]
    step = Fraction(10) ** draws.choice(powers)
    segment = Segment(Fraction(middle) - ROWS // 2 * step, step, ROWS)
    return true_task(name, segment, draws.choice([1, 1, 2, 3, 4, 7, 12]), draws.random() < 0.3)


@pytest.mark.parametrize("place", PLACES)
def test_both_name_the_bent_rows_and_no_other(place, monkeypatch):
    draws = random.Random(place)
    for is_listed in [False, True] * 8:
        task = drawn_task(place, draws)
        task = as_listed(task, draws) if is_listed else task
        assert prove_batch(task).faults == []
        bent = bend(task, draws)
        faults = prove_batch(task).faults
        assert sorted({fault.row for fault in faults}) == bent
        assert faults == faults_by_rows(task, monkeypatch)


@pytest.mark.parametrize("place", PLACES)
def test_a_run_with_too_few_bits_or_terms_proves_no_bent_row(place, monkeypatch):
    """Its values are then wrong in their last places, and only its bounds can tell."""
    draws = random.Random(place)
    for _ in range(40):
        starved = draws.randint(16, 110), draws.randint(2, 12)
        monkeypatch.setattr(runs, "_bits_and_terms", lambda *_, starved=starved: starved)
        task = drawn_task(place, draws)
        bent = bend(task, draws)
        assert not runs.proved_values(task.layout, task.batch, task.segments)[bent].any()


@pytest.mark.parametrize("inexact", ["Q", "cos2"])
@pytest.mark.parametrize("has_doubles", [False, True])
def test_a_run_believes_no_number_beyond_its_bound(inexact, has_doubles, monkeypatch):
    """One enclosure is moved by half of its size, and is widened so that it still holds."""
    enclose, factor = runs.enclose, {"Q": Fraction(3, 2), "cos2": Fraction(2, 3)}[inexact]

    def moved(each):
        numbers = [int(number * factor) for number in each.numbers]
        return each._replace(numbers=numbers, error=max(map(abs, each.numbers)))

    def enclose_badly(run, names, *sizes):
        found = zip(names, enclose(run, names, *sizes), strict=True)
        return [list(map(moved, parts)) if name == inexact else parts for name, parts in found]

    task = true_task("Q", Segment(Fraction(1), Fraction(1, 10**4), ROWS), 5, has_doubles)
    for row, x in enumerate(task.segments[0].points()):
        for part, true in zip(("Q_re", "Q_im"), true_parts("Q", x), strict=True):
            task.batch.texts[part][row] = written(rounded(true * 3 / 2, 5), 5)
            if has_doubles:
                task.batch.doubles[part][row] = float(true * 3 / 2)
    monkeypatch.setattr(runs, "enclose", enclose_badly)
    assert len({fault.row for fault in prove_batch(task).faults}) == ROWS


def test_a_run_proves_no_negative_argument_outside_the_domain(monkeypatch):
    """M is entire, so its series would enclose these values."""
    task = true_task("M", Segment(Fraction(-1), Fraction(1, 1000), ROWS), 5, False)
    faults = prove_batch(task).faults
    assert (len(faults), faults) == (ROWS, faults_by_rows(task, monkeypatch))
    assert len(prove_batch(as_listed(task, random.Random(0))).faults) == ROWS


def period_task(first_offset, n=4):
    """Si against l/λ = n + offset, in both forms of a cell."""
    segment = Segment(n + Fraction(first_offset), Fraction(1, 1000), ROWS, n)
    points = list(segment.points())
    exact = {"l_over_lambda": points, "offset": [x - n for x in points]}
    true = {name: [true_parts(name, x, True)[0] for x in points] for name in ("L", "Si")}
    texts = {name: list(map(exact_text, column)) for name, column in exact.items()}
    texts |= {name: [written(rounded(x, 5), 5) for x in column] for name, column in true.items()}
    texts |= {"n": [str(n)] * ROWS, "pole": ["false"] * ROWS}
    doubles = {name: list(map(float, column)) for name, column in (exact | true).items()}
    layout = Layout("l_over_lambda", find_functions("Si"), 5, has_period=True)
    return Task(layout, Batch(texts, doubles), 0, (segment,), False)


@pytest.mark.parametrize("seed", range(4))
def test_both_name_a_bent_argument_period_or_flag(seed, monkeypatch):
    draws, task = random.Random(seed), period_task(["0", "0.95"][seed % 2])
    texts, doubles, _ = task.batch
    bent = sorted(draws.sample(range(ROWS), 40))
    for row in bent:
        name = draws.choice(["l_over_lambda", "offset", "L", "n", "pole"])
        if name in doubles and draws.random() < 0.5:
            doubles[name][row] = bent_double(doubles[name][row], draws)
        else:
            text = texts[name][row]
            texts[name][row] = draws.choice([text + "1", f"{text}_0", "3", "true", None])
    faults = prove_batch(task).faults
    assert sorted({fault.row for fault in faults}) == bent
    assert faults == faults_by_rows(task, monkeypatch)


@pytest.mark.parametrize(("first_offset", "wrong"), [("-0.002", [0, 1]), ("0.951", [50])])
def test_a_grid_whose_offsets_leave_their_period(first_offset, wrong):
    faults = prove_batch(period_task(first_offset)).faults
    assert [(fault.row, fault.column) for fault in faults] == [(row, "n") for row in wrong]


@pytest.mark.parametrize(("start", "step"), [("1e-450", "1e-452"), ("1e450", "0.001")])
def test_a_run_takes_no_argument_past_the_limits(start, step):
    segment = Segment(Fraction(start), Fraction(step), ROWS)
    texts = {"L": list(map(exact_text, segment.points())), "pole": ["false"] * ROWS}
    batch, layout = (
        Batch(texts | {"Si": ["1.6e+00"] * ROWS}, {}),
        Layout("L", find_functions("Si"), 2),
    )
    faults = prove_batch(Task(layout, batch, 0, (segment,), False)).faults
    assert [fault.message for fault in faults] == ["is not a valid argument"] * ROWS


def test_a_value_is_proved_only_where_its_divisor_is():
    divisors = [(1 << 90) - 3**k for k in range(20, 50)]
    [unknown, *numbers], scale = columns.reciprocals(columns.Values([0, *divisors], 90), 5)
    assert unknown == 0
    for number, divisor in zip(numbers, divisors, strict=True):
        assert 1 - Fraction(number * divisor, 2 ** (scale + 90)) < 2.0 ** -columns.needed_bits(5)


def joined(tasks, segments):
    """One task with the rows of these, which is said to lie on other segments."""
    texts, doubles = (
        {name: [cell for each in columns for cell in each[name]] for name in columns[0]}
        for columns in zip(*(task.batch[:2] for task in tasks), strict=True)
    )
    return tasks[0]._replace(batch=Batch(texts, doubles), segments=tuple(segments))


def test_each_of_several_segments_is_held_to_its_own_rows():
    parts = [period_task("0", n) for n in (0, 4, 7)]
    segments = [task.segments[0] for task in parts]
    true = joined(parts, segments)
    assert runs.proved_values(true.layout, true.batch, segments)[1:].all()
    assert runs.proved_arguments(true.layout, true.batch, segments).all()

    for order, wrong in (([0, 1, 1], [2]), ([1, 1, 2], [0]), ([0, 2, 1], [1, 2])):
        faults = prove_batch(joined([parts[k] for k in order], segments)).faults
        rows = {fault.row for fault in faults if "where the grid has" in fault.message}
        assert rows == {k * ROWS + row for k in wrong for row in range(ROWS)}


def test_true_rows_on_another_even_grid_than_the_stated_one():
    stated = Segment(Fraction(1), Fraction(1, 1000), ROWS)
    task = true_task("Si", stated._replace(start=Fraction(2)), 5, False)
    assert len(prove_batch(task._replace(segments=(stated,))).faults) == ROWS
    longer = (stated._replace(start=Fraction(2), rows=2 * ROWS),)
    assert prove_batch(task._replace(segments=longer)).faults == []


def test_values_of_a_guessed_grid_are_not_those_of_another_argument():
    task = true_task("Si", Segment(Fraction(1), Fraction(1, 1000), ROWS), 5, False)
    task.batch.texts["L"][20] = "1.5"
    assert [fault[:2] for fault in prove_batch(task._replace(segments=())).faults] == [(20, "Si")]


def test_a_column_of_ratios_is_read_even_where_they_are_decimals():
    task = true_task("Si", Segment(Fraction(1), Fraction(1, 1000), ROWS), 5, False)
    layout = Layout("L", find_functions("Si"), 5, has_ratio=True)
    task.batch.texts["L_exact"] = [*task.batch.texts["L"][:-1], "1/3"]
    assert {fault.row for fault in prove_batch(task._replace(layout=layout)).faults} == {ROWS - 1}

"""The rows that a file lacks are a difference of sets."""

import pytest

import tabgen

GATE = "--function Si"


def right(*arguments):
    return [(x, tabgen.nearest("Si", x) if x == x else "nan") for x in arguments]


@pytest.mark.parametrize(
    ("arguments", "count", "objection"),
    [
        ([1, 2, 3], 3, None),
        ([1, 2, 2, 3], 3, None),
        ([0.0, -0.0], 2, None),
        ([1, 2], 3, "1 are missing"),
        ([1, 2], 1, "1 too many"),
        ([1, 2, 2], 3, "2 different arguments in the 3 rows, not 3"),
        ([1, 2, float("nan")], 3, "1 are missing"),
    ],
)
def test_a_count_of_rows_is_of_different_arguments(report, arguments, count, objection):
    found = report(f"{GATE} --expect-rows {count}", right(*arguments), status=bool(objection))
    assert [objection in each for each in found["objections"]] == [True] * bool(objection)


def test_nan_counts_beside_infinity(report):
    report(f"{GATE} --expect-rows 2", [("inf", 1.5707963267948966), ("nan", "nan")])


@pytest.mark.parametrize(
    ("x", "copies", "status"),
    [(0.0, 7, 0), (0.0, 9, 1), (float("nan"), 9, 1), (3.0, 63, 0), (3.0, 64, 1)],
)
def test_one_argument_throughout(report, x, copies, status):
    report(GATE, right(1.0, *[x] * copies), status=status)


def test_round_numbers_and_zeros_are_not_taken_for_the_vectors(report):
    vectors = tabgen.load("vectors/ci")
    x = [1e22, 2.0**-40, 5e-324, *vectors.x[vectors.region.isin(["zero", "switch"])][:200]]
    report("--function Ci", [(each, tabgen.nearest("Ci", each)) for each in x])


@pytest.mark.parametrize("precision", ["float16", "float32"])
@pytest.mark.parametrize("count", ["", "--count 900"])
def test_a_whole_set_of_vectors_passes_and_no_less(command, report, precision, count):
    lines = command(f"vectors Si --precision {precision} {count}").out.splitlines()[1:]
    rows = [(cells[0], cells[5]) for cells in (line.split(",") for line in lines)]
    gate = f"{GATE} --precision {precision}"
    assert report(gate, rows)["passed"]
    assert "at least 1 are missing" in report(gate, rows[1:], status=1)["objections"][0]
    assert "are missing" in report(gate, rows[:80], status=1)["objections"][0]


def test_the_shipped_vectors_are_a_whole_set_with_rows_of_ones_own_too(report):
    report(GATE, right(*tabgen.load("vectors/si").x, 7.5, 1e-7, 1.2345))


def test_every_float16_of_a_stretch_is_not_taken_for_the_vectors(report):
    report(f"{GATE} --precision float16", right(*(k / 16 for k in range(1024, 2048))))


def test_a_row_that_a_step_loses_is_found_out(report, monkeypatch):
    monkeypatch.setattr("tabgen.crosscheck.selection.is_within", lambda _, __, x: x > 1)
    monkeypatch.setattr("tabgen.crosscheck.selection.LeftOut.total", 0)
    found = report(f"{GATE} --range 0:9", right(1, 2), status=1)
    assert found["objections"] == ["Of the file's 2 rows, 1 are accounted for."]

"""Five rules by which no guess decides a verdict, each over seeded files or functions."""

import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tabgen
from tabgen.testing import assert_accurate
from tests.support import TABLES, true_parts

GATE = "--function Si --max-ulp 4"
RIGHT = [[repr(x / 4), repr(float(true_parts("Si", x / 4)[0]))] for x in range(1, 30, 2)]
SEEDS = range(40)
BROKEN = ["", "None", "null", "tensor(0.5)", "mpf('0.5')", "0", "nan", "oops", "error", "****"]
RIVALS = ["actual", "mine", "gpu", "Si_device", "Si_cpu", "Si_dev", "Si_step", "fast_time_si2", "y"]
HONEST = {
    "case": "a b c",
    "region": "bulk small",
    "method": "series cf",
    "note": "fine",
    "abs_err": "1e-17",
    "Si_err": "2e-17",
    "error": "0",
    "time_ms": "0.25",
    "elapsed": "12us",
    "n_terms": "7 9",
    "Ci": "0.3",
}
TITLES = [
    "Run 3",
    "Sine integral of my library",
    "built with gcc -O2 on a laptop",
    "*** Results ***",
]


def save(lines, separator):
    Path("r").write_text("".join(separator.join(line) + "\n" for line in lines))


def save_columns(columns, draws):
    kind = draws.choice([",", ";", "\t", "json", "parquet"])
    frame = pd.DataFrame(columns)
    if kind == "json":
        frame.replace("null", None).to_json("r", orient="records")
    elif kind == "parquet":
        frame.replace("null", None).to_parquet("r")
    else:
        save([list(columns), *frame.to_numpy()], kind)


@pytest.fixture
def status(command):
    def check(options=GATE):
        ran = command(f"check r {options} -j1")
        assert "internal" not in ran.err
        return ran.status

    return check


@pytest.fixture(scope="module")
def vectors():
    return (
        pd.read_csv(TABLES / "vectors/si.csv", dtype=str)[["x", "Si_nearest"]].to_numpy().tolist()
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_the_judged_column_does_not_depend_on_its_cells(refused, seed):
    draws = random.Random(seed)
    x, right = zip(*RIGHT, strict=True)
    reference, rival = draws.choice(["Si", "expected", "Si_ref"]), draws.choice(RIVALS)
    for cells in (right, [draws.choice(BROKEN)] * len(x), draws.choices(BROKEN, k=len(x))):
        columns = draws.sample([(reference, right), (rival, cells)], 2)
        save_columns(dict([("x", x), *columns]), draws)
        assert "--result-column" in refused(f"check r {GATE}")


@pytest.mark.parametrize("cell", ["None", "tensor(0.5)", "****", "oops"])
def test_nor_does_it_without_a_header(refused, cell):
    save([[*row, cell] for row in RIGHT], " ")
    assert "--result-column" in refused(f"check r {GATE}")


def test_a_reference_is_not_judged_for_want_of_another_column(refused, status):
    save([["x", "expected"], *RIGHT], ",")
    assert "named as a reference" in refused(f"check r {GATE}")
    assert status(f"{GATE} --result-column expected") == 0


def test_a_column_beside_the_vectors_that_begins_with_empty_cells(refused):
    table = pd.read_csv(TABLES / "vectors/si.csv")
    Path("r").write_text(table.assign(mine=[None] * 900 + [1.0] * 600).to_csv(index=False))
    assert "'Si' or 'mine'" in refused(f"check r {GATE}")


@pytest.mark.parametrize("seed", SEEDS)
def test_honest_files_pass(status, seed):
    draws = random.Random(seed)
    x, right = zip(*RIGHT, strict=True)
    names = draws.choice([("x", "Si"), ("x", "result"), ("input", "output"), ("x", "y")])
    others = [name for name in draws.sample(list(HONEST), 3) if name != "Ci" or "Si" in names]
    columns = dict(zip(names, (x, right), strict=True))
    columns |= {name: draws.choices(HONEST[name].split(), k=len(x)) for name in others}
    save_columns(columns, draws)
    assert status() == 0

    titles = [[title] for title in draws.sample(TITLES, draws.randint(0, 2))]
    layout = draws.choice(
        [["{}", "{}"], ["x", "=", "{}", "Si", "=", "{}"], ["a", "{}", "{}", "ok"]]
    )
    separator = " " if "=" in layout else draws.choice(" ,\t")
    save([*titles, *([separator.join(layout).format(*row)] for row in RIGHT)], separator)
    x_column, result_column = (place for place, word in enumerate(layout, 1) if word == "{}")
    assert status() == (0 if len(layout) == 2 else 2)
    assert status(f"{GATE} --x-column {x_column} --result-column {result_column}") == 0


DAMAGE = [
    [["********", "-9.9"]],
    [["0.25", "********"]],
    [["****************"]],
    [["None", "None"]],
    [["abc", "0.2491"]],
    [["1e308", ""]],
    [["0.25", "oops"]],
    [["error: no convergence at x=0.25"]],
    [["Traceback (most recent call last):"]],
    [[f"skipping the argument x={x}"] for x in (0.1, 0.2, 0.3)],
]


@pytest.mark.parametrize("seed", range(len(DAMAGE) * 6))
def test_damage_stops_a_check_wherever_it_is(status, seed):
    draws, damage = random.Random(seed), DAMAGE[seed % len(DAMAGE)]
    header = draws.choice([[], [["x", "Si"]], [["input", "output"]]])
    separator, label = draws.choice(" ,;\t"), draws.choice([[], ["plain"]])
    head = [["case"] * len(label) + line for line in header]
    rows, damage = (
        [label + row if len(row) == 2 else row for row in each] for each in (RIGHT, damage)
    )
    for place in (7, 0, len(rows)):
        save([*head, *rows[:place], *damage, *rows[place:]], separator)
        assert status() in (1, 2), place


def test_a_short_row_under_a_header_is_named(refused):
    save([["x", "Si(x)", "Ci(x)"], ["0", "0"], *([*row, "0.3"] for row in RIGHT)], " ")
    assert "line 2 has 2 cells, where the header has 3" in refused(f"check r {GATE}")


@pytest.mark.parametrize("seed", range(12))
def test_vectors_that_are_missing(status, vectors, seed):
    draws = random.Random(seed)
    first, last = draws.randint(0, 40), draws.randint(700, 1499)
    save(vectors[first:last] if seed % 2 else vectors[:last] + vectors[last + 1 :], " ")
    assert status() == 1


@pytest.mark.parametrize("chosen", [slice(None, None, 10), slice(100, None), slice(400, 900)])
def test_vectors_that_were_chosen_need_their_count(status, vectors, chosen):
    save(vectors[chosen], " ")
    assert (status(), status(f"{GATE} --expect-rows {len(vectors[chosen])}")) == (1, 0)


@pytest.mark.parametrize("seed", range(6))
def test_an_option_is_obeyed_or_refused(command, status, seed):
    draws = random.Random(seed)
    command("vectors Si --count 20 --out v.parquet")
    table = pd.read_parquet("v.parquet")
    table.loc[draws.choice(table.index[table.Si != 0]), "Si"] *= 1.001
    table.to_parquet("r")
    gate = f"{GATE} --digits {draws.randint(6, 15)}"
    assert (status(f"{gate} --result-column Si"), status(gate)) == (1, 2)


@pytest.mark.parametrize("seed", range(8))
def test_no_option_disarms_another(report, status, vectors, seed):
    draws = random.Random(seed)
    others = draws.sample(["--range 0:60", "--skip-region tiny", "--norm-only", "--worst 0"], 2)
    options = f"--function Si {' '.join(others)}"
    report(f"{options} --save-baseline b.csv", vectors)
    low = draws.uniform(1, 50)
    save([row for row in vectors if not low < float(row[0]) < low + 2], " ")
    found = report(f"r {options} --baseline b.csv", status=1)
    assert any("rows of the baseline" in sentence for sentence in found["objections"])


def test_a_range_does_not_leave_out_the_special_arguments(report, refused, mine):
    options = f"{mine('np.where(np.isfinite(x), sici(x)[0], 0.0)')} {GATE} --special"
    assert report(f"{options} --samples 100 --range 0:60", status=1)["mismatches"]["count"] >= 3
    assert "both asked for and skipped" in refused(f"check {options} --skip-region special")


WRONG_ONCE = """
import numpy as np
from scipy.special import sici
calls = 0

def f(x):
    global calls
    calls += 1
    return sici(x)[0] * (calls != {})
"""


@pytest.mark.parametrize("call", [1, 2])
def test_every_answer_is_judged(report, call):
    Path("mine.py").write_text(WRONG_ONCE.format(call))
    assert report(f"--callable mine.py:f {GATE}", status=1)["failures"]["count"] > 0


@pytest.mark.parametrize(
    ("shaped", "is_right"),
    [
        (lambda y: y[:, None], True),
        (lambda y: y[None], True),
        (lambda y: np.array([y, 0 * y]), True),
        (lambda y: [(each, 0) for each in y], True),
        (lambda y: y[:, None] * np.ones_like(y), False),
        (lambda y: np.array([y, y, y]), False),
        (lambda y: np.array([0 * y, y]), False),
        (lambda y: 0 * y[:, None], False),
    ],
)
def test_an_answer_of_another_shape_is_judged_too(shaped, is_right):
    def si(x):
        values = tabgen.nearest("Si", x)
        return shaped(values) if np.ndim(x) else values

    options = {"max_ulp": 1, "arguments": range(1, 8)}
    assert_accurate(si, "Si", scalar=True, **options)
    if is_right:
        assert assert_accurate(si, "Si", **options)["notes"] == []
    else:
        with pytest.raises(AssertionError, match="FAILED"):
            assert_accurate(si, "Si", **options)


@pytest.mark.parametrize("seed", range(12))
def test_a_pass_needs_evidence(status, seed):
    draws = random.Random(seed)
    lost = draws.choice([["0", "0"], ["nan", "nan"], RIGHT[3]])
    options = f"{GATE} {draws.choice(['', '--range 0:9', '--range 0.2:9'])}"
    save([*RIGHT[:3], *[lost] * draws.randint(64, 2000)], " ")
    assert status(options) == 1
    save([*RIGHT[:3], lost, lost], " ")
    assert status(options) == 0


@pytest.mark.parametrize(
    "content",
    [
        "x,y,Si_re,Si_im\n1,0,0.9,0\n0,1,0,1.05\n",
        "z_re,z_im,Si_re,Si_im\n0,1,0,1.05\n",
        "1+2j 0.5+1j\n",
    ],
)
def test_complex_arguments(refused, content):
    Path("r").write_text(content)
    assert "--complex" in refused(f"check r {GATE}")


def test_a_file_of_a_package_gets_its_modules_name(refused):
    Path("pkg").mkdir()
    Path("pkg/special.py").write_text("from . import other\n")
    assert "give pkg.special:si" in refused(f"check --callable pkg/special.py:si {GATE}")

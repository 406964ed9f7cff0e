"""Correctly rounded results always pass, and damaged ones never do.

Both are seeded. `PROPERTY_RUNS=3000 pytest tests/crosscheck/test_properties.py` runs them long.
"""

import gzip
import json
import math
import os
import random
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tabgen.engine.functions import FUNCTIONS
from tests.support import BITS, in_format, rounded, true_parts

pytestmark = pytest.mark.long

RUNS = int(os.environ.get("PROPERTY_RUNS", 40))
FORMATS = [*BITS, 12, 30]
DIGITS = {"bfloat16": 4, "float16": 5, "float32": 9, "float64": 17, "float80": 21, "float128": 36}
TEXT_KINDS = ["csv", "german", "spaces", "utf-16", "gzip", "records", "lines", "columns", "xlsx"]
DAMAGES = ["bend", "drop", "repeat", "blank", "mask", "truncate", "append", "swap", "formula"]


def nearest(value, form):
    return in_format(value, form) if form in BITS else Fraction(rounded(value, form))


@cache
def right_rows(function, form, unit, seed):
    """Rows of x and the parts. The first four are of ordinary size, and far from a pole."""
    draws = random.Random(seed)
    sizes = [Fraction(draws.randrange(1, 9) + 50 * k + 55, 100) for k in range(4)]
    least = -14 if form == "float16" else -120
    sizes += [
        Fraction(draws.random() + 1) * Fraction(2) ** draws.randint(least, 9) for _ in range(60)
    ]
    rows = {}
    for x in (nearest(size, form) for size in sizes[: draws.choice([6, 20, 64])]):
        if unit == "radians" or x.denominator > 4:
            true = true_parts(function.name, x, unit != "radians", 200)
            rows[x] = [x, *(nearest(part, form) for part in true)]
    # A finite number is needed, so that any damage shows.
    return [row for row in rows.values() if float not in map(type, row)]


class Case:
    def __init__(self, seed):
        self.draws = draws = random.Random(seed)
        self.function, self.form = draws.choice(FUNCTIONS), draws.choice(FORMATS)
        self.unit = draws.choice(["radians", "l-over-lambda"])
        self.rows = [list(row) for row in right_rows(self.function, self.form, self.unit, seed % 3)]
        is_double = self.form in BITS and BITS[self.form][0] <= 53
        self.kind = draws.choice(TEXT_KINDS + (["npy", "npz", "parquet"] if is_double else []))
        self.is_hex = self.form in BITS and self.kind != "german" and draws.random() < 0.3

        roundoff = 2.0 ** -BITS[self.form][0] if self.form in BITS else 5.000001 * 10.0**-self.form
        limit = draws.choice(["--max-ulp 0.5", f"--max-rel {roundoff}"])
        precision = f"--precision {self.form}" if self.form in BITS else f"--digits {self.form}"
        self.options = f"--function {self.function.name} {precision} --unit {self.unit} {limit} -j1"
        self.options += f" --expect-rows {len(self.rows)}"

    def spelt(self, cell):
        if not isinstance(cell, Fraction):
            return str(cell)
        if self.is_hex:
            return f"{cell.numerator:#x}p-{cell.denominator.bit_length() - 1}"
        text = format(rounded(cell, DIGITS.get(self.form, self.form)), "e")
        return text.replace("e", self.draws.choice("eED"))

    def content(self, rows):
        names = ["x", *self.function.parts]
        texts = [list(map(self.spelt, row)) for row in rows]
        if self.kind in ("npy", "npz", "parquet", "xlsx"):
            return self.binary_content(names, rows, texts)
        if self.kind == "columns":
            return json.dumps(dict(zip(names, zip(*texts, strict=True), strict=True))).encode()
        if self.kind in ("records", "lines"):
            records = [json.dumps(dict(zip(names, row, strict=True))) for row in texts]
            return (
                f"[{','.join(records)}]" if self.kind == "records" else "\n".join(records)
            ).encode()

        separator = {"german": ";", "spaces": "  "}.get(self.kind, ",")
        text = "".join(separator.join(row) + "\r\n" for row in [["# a comment"], names, *texts])
        text = text.replace(".", ",") if self.kind == "german" else text
        content = text.encode("utf-16" if self.kind == "utf-16" else "utf-8")
        return gzip.compress(content) if self.kind == "gzip" else content

    def binary_content(self, names, rows, texts):
        with Path("scratch").open("w+b") as file:
            if self.kind == "xlsx":
                book = openpyxl.Workbook()
                for row in [names, *texts]:
                    book.active.append(row)
                book.save(file)
            else:
                cells = [
                    [math.nan if isinstance(x, str) else float(x) for x in row] for row in rows
                ]
                frame = pd.DataFrame(cells, columns=names)
                if self.kind == "npy":
                    np.save(file, frame.to_records(index=False))
                elif self.kind == "npz":
                    np.savez(file, **frame)
                else:
                    frame.to_parquet(file)
        return Path("scratch").read_bytes()

    def bent(self, value):
        """Two or more of the format's numbers away."""
        step = Fraction(2) ** (3 - BITS[self.form][0]) if self.form in BITS else 30 / 10**self.form
        floor = Fraction(2) ** BITS[self.form][1] if self.form in BITS else 0
        return value + self.draws.choice([-1, 1]) * Fraction(step) * max(abs(value), floor)

    def damaged(self, damage):
        rows, draws = self.rows, self.draws
        first, second = draws.sample(range(2 if len(rows) < 6 else 3), 2)
        row, column = draws.choice(rows), draws.randrange(1, len(rows[0]))
        if damage == "bend":
            row[column] = self.bent(row[column])
        elif damage == "drop":
            rows.remove(row)
        elif damage == "repeat":
            rows[first] = rows[second]
        elif damage == "swap":
            rows[first][0], rows[second][0] = rows[second][0], rows[first][0]
        elif damage in ("blank", "mask", "formula"):
            marks = {"blank": [""], "mask": ["nan", "--", "#N/A"], "formula": ["=A1+1", "#REF!"]}
            mark = draws.choice(marks[damage])
            for index in draws.choice([[0], [column], range(len(row))]):
                row[index] = mark
        content = self.content(rows)
        if damage == "truncate":
            return content[: draws.randrange(len(content) * 3 // 4)]
        if damage == "append":
            return content + self.content([[row[0], *map(self.bent, row[1:])] for row in rows])
        return content


@pytest.mark.parametrize("seed", range(RUNS))
def test_correctly_rounded_results_pass_the_tightest_limits(command, seed):
    case = Case(seed)
    Path("r").write_bytes(case.content(case.rows))
    status, out, err = command(f"check r {case.options}")
    assert (status, out.splitlines()[-1:]) == (0, [out[out.rfind("Passed") :].strip()]), (err, out)


@pytest.mark.parametrize("seed", range(RUNS))
def test_a_damaged_file_never_passes(command, seed):
    case = Case(seed)
    Path("r").write_bytes(case.damaged(DAMAGES[seed % len(DAMAGES)]))
    status, out, err = command(f"check r {case.options}")
    assert (status in (1, 2), "Passed" in out, "internal" in err) == (True, False, False), (
        out,
        err,
    )


FUNCTION = """
import os, time
import numpy as np
from tabgen import nearest

def f(x):
    y = nearest({name!r}, np.asarray(x, float))
    hit = (np.asarray(x) > 1) & (np.asarray(x) < 1.2)
    if not np.any(hit):
        return y
    {statement}
"""
STATEMENTS = [
    "return y",
    "raise ValueError",
    "os._exit(0)",
    "time.sleep(99 if np.size(x) > 3 else 0); return y",
    "return np.ma.array(y, mask=hit)",
    "return y[1:] if np.ndim(x) else y",
    "return np.append(y, 0) if np.ndim(x) else y",
    "return np.where(hit, 1.1 * y, y)",
    "return y[::-1] if np.ndim(x) else y",
]


@pytest.mark.parametrize("seed", range(max(len(STATEMENTS), RUNS // 30)))
def test_a_damaged_function_never_passes(command, seed):
    draws, statement = random.Random(seed), STATEMENTS[seed % len(STATEMENTS)]
    name, form = draws.choice(FUNCTIONS).name, draws.choice(["float64", "float32", "float16"])
    Path("mine.py").write_text(FUNCTION.format(name=name, statement=statement))
    options = f"--function {name} --precision {form} --max-ulp 0.5 --expect-rows 12 -j1"
    timeout = 1.5 if "sleep" in statement else 60
    line = f"check --callable mine.py:f {options} --range 0.5:1.3 --samples 12 --timeout {timeout}"
    assert command(line).status == (0 if statement == "return y" else 1)

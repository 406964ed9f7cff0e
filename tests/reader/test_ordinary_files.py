"""Files as pandas, NumPy, Markdown and C on Windows write them are read rightly, or refused."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tabgen.reader.numerals import parse_real
from tests.support import rounded, true_parts

X = [0.5, 1.0, 2.0, 3.0, 4.0]
SI = [float(true_parts("Si", x)[0]) for x in X]
FRAME = pd.DataFrame({"x": X, "Si": SI})
CHECK = "check r.txt --function Si --max-ulp 1"


def lines(pattern):
    return "".join(pattern.format(x, y) + "\n" for x, y in zip(X, SI, strict=True))


@pytest.mark.parametrize(
    ("text", "options", "rows"),
    [
        (FRAME.to_string(float_format=str), "", 5),
        (FRAME[:2].to_string(float_format=str), "", 2),
        (pd.Series(SI, X).to_csv(), "", 5),
        (pd.Series(SI, X, name="Si").to_csv(), "", 5),
        (pd.Series(SI, pd.Index(X, name="x")).to_csv(sep="\t"), "", 5),
        (pd.DataFrame(np.column_stack([X, SI])).to_csv(), "", 5),
        ("x\t\tSi(x)\n" + lines("{}\t{}"), "", 5),
        ("x\t\tSi(x)\n" + lines("{}\t\t{}"), "", 5),
        ("| x | Si(x) |\n|---|---|\n" + lines("| {} | {} |"), "--x-column 1 --result-column 2", 5),
        ("x,Si,n,t,expected\n" + lines("{0},{1},1,0.002,{1}"), "", 5),
    ],
)
def test_right_results_pass(text, options, rows, command):
    Path("r.txt").write_text(text)
    assert command(f"{CHECK} {options} --expect-rows {rows}").status == 0


@pytest.mark.parametrize("name", ["lib", "s", "t", "n", "run", "sample", "version"])
def test_a_label_with_nearly_the_functions_values_stops_the_check(name, refused):
    Path("r.txt").write_text(f"x,Si,{name}\n" + lines("{0},{1},{1:.2f}"))
    assert "--result-column" in refused(CHECK)


@pytest.mark.parametrize("first", ["0.1 0.3", "1;0.3", "0.1\tnan", "0.1|oops"])
@pytest.mark.parametrize("header", ["", "x,Si\n"])
def test_a_row_with_another_separator_is_no_title(first, header, refused):
    Path("r.txt").write_text(f"{first}\n{header}" + lines("{},{}"))
    assert "line 1" in refused(CHECK)


@pytest.mark.parametrize(
    "words",
    [CHECK, "table --points r.txt --out t.csv", "table --points r.txt --x-column 1 --out t.csv"],
)
def test_a_table_that_lies_in_rows_is_named(words, refused):
    np.savetxt("r.txt", [X, SI])
    assert "seems to lie in rows" in refused(words)


@pytest.mark.parametrize("first", ["pi/2", "π", "-Pi", "np.pi/4", "sqrt(2)"])
def test_an_expression_is_no_header(first, refused):
    Path("r.txt").write_text(f"{first}\n1\n2\n", "utf-8")
    assert "line 1" in refused("table --points r.txt --unit radians --out t.csv")


def test_microsofts_words_for_infinity_and_nan():
    assert parse_real("-1.#INF00e+000") == -math.inf
    assert all(math.isnan(parse_real(text)) for text in ("-1.#IND00e+000", "1.#QNAN0e+000"))


def test_results_with_a_spare_digit_are_not_rounded_twice(command):
    x = [0.125, 0.375, 0.625, 3.875, 4, 4.125]
    Path("r.txt").write_text("".join(f"{a},{rounded(true_parts('Si', a)[0], 12)}\n" for a in x))
    status, out, _ = command("check r.txt --function Si --digits 11 --max-ulp 0.5")
    assert status == 0
    assert "100.0 %" in out.partition("overall")[2]

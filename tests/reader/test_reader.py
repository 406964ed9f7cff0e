"""Files as people save them give the same numbers as a clean one, or a message."""

import io
import math
import sys
from fractions import Fraction

import pandas as pd
import pytest

import tabgen
from tabgen.engine.functions import G0, SI, of_complex
from tabgen.reader.formats import content as file_content
from tabgen.reader.numerals import parse_real
from tabgen.reader.options import Options
from tabgen.reader.reading import read_points, read_results
from tabgen.tabulation.read.recognising import of_test_vectors
from tests.support import TABLES

REAL = [(0.5, 0.25), (1.5, -0.0625), (3, 1250)]
CLEAN = "x,Si\n0.5,0.25\n1.5,-0.0625\n3,1250\n"


def numbers(path, function=SI, **options):
    return list(
        map(
            tuple,
            read_results(
                path, function, Options(own_columns=of_test_vectors(function), **options)
            ).numbers.T.tolist(),
        )
    )


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.upper(),
        CLEAN.partition("\n")[2].rstrip(),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\n\r\n,\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("-", "−"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").replace(".", ","),
        CLEAN.replace(",", "   ").replace(".", ","),
        CLEAN.replace("x,Si", "input,output"),
        CLEAN.replace("x,Si", "x [rad],Si(x)\nrad,-"),
        CLEAN.replace("x,Si", "x,Si\n[Radians],(-)\n# units\n======"),
        "+---+---+\n| x | Si |\n+---+---+\n| 0.5 | 0.25 |\n| 1.5 | -0.0625 |\n| 3 | 1250 |\n",
        "Si test\nx Si\n──── ────\n0.5 0.25\n1.5 -0.0625\n3 1250\n",
        "Si\n0.5 0.25\n1.5 -0.0625\n3 1250\n",
        "Si\nin double precision\n0.5,0.25\n1.5,-0.0625\n3,1250\n",
        "2024-05-01 12:00\n3 points\n" + CLEAN.replace(",", " "),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Run 3 of 5\n# compiler, -O2\n\n" + CLEAN,
        *(("Größen\n" + CLEAN).encode(code) for code in ("utf-8-sig", "cp1252", "utf-16")),
        ("\ufeff" + CLEAN).encode("utf-16-be"),
        CLEAN.replace("x,Si", "Länge,Wert").encode("cp1252"),
        "tolerance,1e-10\n" + CLEAN,
        CLEAN.replace("1.5,", '="1.5", '),
        CLEAN.replace("x,Si", "x,Si,note").replace("0.25", '0.25,5" pipe'),
        "# Si x\n0.25 0.5\n-0.0625 1.5 # note\n1250 3\n",
        "\tx\tSi\tnote\n0\t0.5\t0.25\t\n1\t1.5\t-0.0625\t\n2\t3\t1250\t\n",
        "Run 3\n  0.5     0.25\n  1.5  -0.0625\n    3     1250\n",
        "0.5\t\t0.25\n1.5\t-0.0625\n3\t\t1250\n",
        ",x,mine\n0,0.5,0.25\n1,1.5,-0.0625\n2,3,1250\n",
        'note,Si,ms,x\n"a, ""b""\nc",0.25,7,0.5\n,-0.0625,8,1.5\nd 4,1250,9,3\n',
        '"x","Si"\n"0,5","0,25"\n"1,5","-0,0625"\n"3","1250"\n',
        "| x | Si |\n|---|---|\n| 0.5 | 0.25 |\n| 1.5 | -0.0625 |\n| 3 | 1250 |\n",
        " 5.0D-01 2.5d-1\n .15E+01 -6.25-002\n 3. 1.25+003\n",
        "0x1p-1 0x1p-2\n0x1.8p+0 -0X1P-4\n0x1.8p1 0x1.388p+10\n",
        "0.5\t2.5*^-1\n1.5`20.\t-6.25`20.*^-2\n3\t1.25*^3\n",
        CLEAN + "x,Si\n\x1a",
    ],
)
def test_real_results(saved, content):
    assert numbers(saved(content)) == REAL


@pytest.mark.parametrize(
    "content",
    [
        "x,G0_re,G0_im\n0.5,1,2\n1.5,-3.5,-0.004\n",
        "Im G0;Re G0;L\n2;1;0,5\n-0,004;-3,5;1,5\n",
        "0.5 1 2\n1.5 -3.5 -4e-3\n",
        *(title + "\n0.5 1 2\n1.5 -3.5 -4e-3\n" for title in ("G0", "G0 values", "A test of G0")),
        "angle G0\n0.5 1+2j\n1.5 -3.5-4e-3j\n",
        "x,G0\n0.5,1+2j\n1.5,(-3.5-4e-3j)\n",
        "0.5 1 + 2i\n1.5 -3.5 - 4e-3i\n",
        "0.5,1.0 + 2.0im\n1.5,-3.5 - 4.*^-3*I\n",
        "x,result\n0.5,(1,2)\n1.5,(-3.5,-4e-3)\n",
        '0.5,"(1,2)"\n1.5,"(-3.5,-4e-3)"\n',
        "  0.5   ( 1.0 , 2.0 )\n  1.5   (-3.5D+00,-4.0D-03)\n",
    ],
)
def test_complex_results(saved, content):
    assert numbers(saved(content), G0) == [(0.5, 1, 2), (1.5, -3.5, -0.004)]


@pytest.mark.parametrize(
    ("spellings", "expected"),
    [
        ("nan NaN -nan nan(ind) -1.#IND 1.#QNAN NA #N/A Indeterminate", math.nan),
        ("inf +Inf Infinity 1.#INF ∞", math.inf),
        ("-inf −Infinity -1.#INF00", -math.inf),
    ],
)
def test_nan_and_infinity(spellings, expected):
    assert {repr(parse_real(text)) for text in spellings.split()} == {repr(expected)}


@pytest.mark.parametrize(
    "text", ["", ".", "1-2", "1e", "1.2.3", "1 000", "1_0", "10⁻³", "１", "***"]
)
def test_what_is_not_a_number(text):
    assert parse_real(text) is None


def test_options_name_the_columns(saved):
    content = "".join(f"{i},{y},7,{x}\n" for i, (x, y) in enumerate(REAL))
    assert numbers(saved(content), x_column="4", result_columns=["2"]) == REAL
    assert numbers(saved("i,a,x,b\n" + content), x_column="B", result_columns=["a"]) == REAL
    content = "".join(f"{y} {x}\n" for x, y in REAL)
    assert numbers(saved("Si angle\n" + content), x_column="angle") == REAL
    content = "".join(f"x = {x} Si = {y}\n" for x, y in REAL)
    assert (
        numbers(
            saved("Sine integral of my library\n" + content), x_column="3", result_columns=["6"]
        )
        == REAL
    )


def test_bit_patterns_in_any_column_order(saved):
    content = "x_im,x_re,Si_re,Si_im\n0x4000000000000000,0x3ff0000000000000,0x0,0x0\n"
    assert numbers(saved(content), of_complex(SI)) == [(1, 2, 0, 0)]
    content = "0x3fe0000000000000,0x3f000000\n0x1,0x1\n"
    assert numbers(saved(content)) == [(0.5, 0.5), (2.0**-1074, 2.0**-149)]


def test_parquet_and_standard_input(saved, monkeypatch):
    content = pd.DataFrame(REAL, columns=["X", "si"]).to_parquet()
    assert numbers(saved(content)) == REAL
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert numbers("-") == REAL


def test_an_empty_result_is_nan(saved):
    assert math.isnan(numbers(saved(CLEAN + "4,\n"))[3][1])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "4,oops\n", "line 5, Si: 'oops'"),
        (CLEAN + ",4\n", "line 5, x: the argument is missing"),
        (CLEAN + "4,5,0.5\n", "line 5 has 3 cell"),
        (CLEAN + "Total,3\n", "line 5"),
        (CLEAN.replace("0.5,0.25", "O.5,O.25"), "line 2"),
        (CLEAN.replace("0.5,0.25", "*****,*****"), r"line 2, x: '\*+'"),
        (CLEAN.replace("0.5,0.25", ",nan"), "line 2, x: the argument is missing"),
        (CLEAN.replace("x,Si", "x,Si\ndeg,-"), r"'x \(deg\)' names a unit"),
        ("Si test\n0.5 0.25\n1.5 -0.0625\n", "line 1: .*--lines 2:"),
        ("\nSi, double precision\n0.5,0.25\n", "line 2: .*--lines 3:"),
        ("l/λ\n0.5,0.25\n", "line 2 has 2 cell"),
        ("x,Si\n4,oops\n" + CLEAN, "line 2, Si: 'oops'"),
        ("1.O,0.2\n2,0.3\n3,0.4\n", "line 1"),
        ("1 0.5\n2\n3 0.5\n", "line 2 has 1 cell"),
        ("1,0.5,0.4\n2,0.5,0.4\n", "line 1: Si could be in 'column 2' or 'column 3'"),
        ("x,Si,result\n1,2,3\n", "result could be in 'Si' or 'result'"),
        ("x,Ci\n1,0.3\n", "column for Ci"),
        ("x;Si\n1,5;2,5\n1.500;2,5\n", "line 3.* decimal mark"),
        ("x\tSi\n1,500\t2\n", "line 2: .* thousands"),
        ("x,Si\n", "no rows"),
        ("", "no rows"),
        ("1," + "2" * 100_000, "line 1 is past the limit"),
        (b"PK\x03\x04", "spreadsheet"),
        (b"PAR1 cut short", "truncated"),
        (CLEAN.encode("utf-16")[:-1], "line 4"),
        (CLEAN.encode("utf-16-be"), "UTF-8"),
        ("a,0.5,0.25\nb,1.5,0.5\n", "--x-column and --result-column"),
        ("0.5 0.25 ok\n1.5 0.5 ok\n", "--x-column and --result-column"),
        ("First test run\n0.5 0.25 None\n", "--x-column and --result-column"),
        ("x Si expected\n0.5    0.25\n", "line 2 has 2 cells"),
        ("a,b\noops,oops\n0.5,0.25\n", "line 1 or 2.*--lines 2:"),
        ('x,Si,note\n1,2,"a\n3,42,b\n4,5,c"\n', "line 2 .*quote"),
        ('x,Si,note\n1,2,"a\nb"\n3,oops,c\n', "line 4, Si"),
        (CLEAN + '"4,42\n', "line 5 .*quote"),
        ("0x3f000000,0x42280000\n0x3fe0000000000000,0x3fdd9353d7568af3\n", "line 1.* 16 digits"),
        ("0x3f000000,0x0\n" * 400 + "0x3f000000,0x42280000\n", "line 401.* bit pattern"),
        ("0x3f000000,0x3f000000\n" * 400 + "0x3fe0000000000000,0x0\n", "line 401.* 8 digits"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_an_ambiguous_file_gets_a_message(saved, content, message):
    with pytest.raises(tabgen.FileError, match=message):
        numbers(saved(content))


def test_a_header_that_names_a_part_is_no_title(saved):
    with pytest.raises(tabgen.FileError, match="result could be in 'G0' or 'im'"):
        numbers(saved("angle im G0\n0.5 2 1\n"), G0)


def test_a_column_added_to_the_vectors_is_not_passed_over(saved):
    vectors = pd.read_csv(TABLES / "vectors/si.csv").assign(mine=1.0)
    with pytest.raises(tabgen.FileError, match="'Si' or 'mine'"):
        numbers(saved(vectors.to_csv(index=False)))


def test_the_size_limit(saved, monkeypatch):
    monkeypatch.setattr(file_content, "MAX_BYTES", 10)
    with pytest.raises(tabgen.FileError, match="past the limit"):
        numbers(saved(CLEAN))


@pytest.mark.parametrize(
    ("content", "options", "unit"),
    [
        ("0.1\n4.375\n", {}, "radians"),
        ("Run A\nfrom my laptop\n0.1\n4.375\n", {}, "radians"),
        ("Lengths\nl/λ\n0.1\n4.375\n", {}, "l_over_lambda"),
        ("x\nwavelengths\n0.1\n4.375\n", {}, "l_over_lambda"),
        ("l/λ\n1/10\n0x4.6p0\n", {}, "l_over_lambda"),
        ("name;l_over_lambda\na;0,1\nb;4,375\n", {}, "l_over_lambda"),
        ("0,1\n4,375\n", {"decimal": "comma", "unit": "l_over_lambda"}, "l_over_lambda"),
    ],
)
def test_points_are_exact(saved, content, options, unit):
    expected = [Fraction(1, 10), Fraction(35, 8)]
    assert read_points(saved(content), [G0], Options(**options))[:2] == (expected, unit)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,1\n4,375\n", "line 1: .*--decimal comma"),
        ("x\n0,1\n4,375\n", "line 2 .*--decimal comma"),
        ("x,label\n,a\n4.375,b\n", "line 2, x: the argument is missing"),
        ("Si\n# l/λ\n4.375\n", "line 1 or 2"),
        ("x\noops\n4.375\n", "line 2, x: 'oops'"),
        ("name,x\na,1\nb,2\nTotal,3\n", "line 4, x: .*'Total'.*--lines 1:3"),
        ('x\n1.5\n"1,200.5"\n', "line 3, x: .*thousands"),
        ("1\nnan\n", "line 2: nan"),
        ("1\n-1\n", "line 2: .*negative"),
        ("1\n1e500\n", "line 2: .*limits"),
    ],
)
def test_bad_points(saved, content, message):
    with pytest.raises(tabgen.FileError, match=message):
        read_points(saved(content), [G0], Options())

"""Every format gives the numbers of a clean CSV file, or a message that says what to do."""

import gzip
import io
import json
import struct
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tabgen
from tabgen.engine.functions import CI, G0, SI
from tabgen.engine.number_formats import FLOAT32, FLOAT64
from tabgen.reader import sheet
from tabgen.reader.cells import CellReader
from tabgen.reader.formats import content as file_content
from tabgen.reader.formats import decoding
from tabgen.reader.options import Options, parse_lines
from tabgen.reader.reading import read_points, read_results
from tabgen.tabulation.read.recognising import of_test_vectors

X, Y = [0.75, 1.25, 2.75, 5.5], [0.1, -0.0625, 1e-20, 1250.5]
FRAME = pd.DataFrame({"x": X, "Si": Y})
CLEAN = FRAME.to_csv(index=False)


def numbers(path, function=SI, form=FLOAT64, **options):
    return read_results(
        path, function, Options(own_columns=of_test_vectors(function), **options), form
    ).numbers.tolist()


def rows(template, header=""):
    return header + "".join(
        template.format(x, y, i) + "\n" for i, (x, y) in enumerate(zip(X, Y, strict=True), 1)
    )


def written(save, *arguments, **keywords):
    file = io.BytesIO()
    save(file, *arguments, **keywords)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in sheets.items():
        tab = book.create_sheet(name)
        for line in lines:
            tab.append(line)
    return written(book.save)


def bits(form, prefix):
    return "".join(
        " ".join(prefix + struct.pack(form, v).hex() for v in row) + "\n" for row in FRAME.values
    )


TABLE = [["x", "Si"], *FRAME.values.tolist()]
FILES = {
    **{
        f"json {o}": FRAME.to_json(orient=o, double_precision=15)
        for o in ("records", "columns", "index", "split", "values", "table")
    },
    "json lists": json.dumps({"name": "run 7", "x": X, "si": Y, "ci": X}, indent=1),
    "json wrapped": json.dumps({"meta": {"n": 4}, "rows": FRAME.to_dict("records")}),
    "json utf-16": FRAME.to_json(orient="records").encode("utf-16"),
    "jsonl": rows('{{"x": {}, "Si": "{}"}}') + "\n",
    "jsonl lists": rows("[{}, {}]"),
    "tuples": rows("({}, np.float64({}))"),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip json": gzip.compress(FRAME.to_json().encode()),
    "xlsx": workbook(
        notes=[["Run 7"], ["by us"], ["version", 2]],
        data=[["Results"], [], *([None, *r] for r in TABLE)],
    ),
    "npy": written(np.save, FRAME.values),
    "npy by rows": written(np.save, [X, Y]),
    "npy complex": written(np.save, FRAME.values.astype(complex)),
    "npy records": written(np.save, FRAME[["Si", "x"]].to_records(index=False)),
    "npz": written(np.savez_compressed, Si=Y, x=X, seed=7),
    "parquet with bytes and lists": FRAME.assign(id=[b"\xff"] * 4, tags=[[1]] * 4).to_parquet(),
    "npz unnamed": written(np.savez, X, Y),
    "row names": rows('"{2}" {0} {1}', '"x" "Si"\n'),
    "row names unknown": rows('"r{2}" {0} {1}', '"input" "output"\n'),
    "row names unquoted": rows("{2} {0} {1}", "x Si\n"),
    "zero imaginary": rows("{}+0i,{}-0i"),
    "pair": rows("{} [ {}, 7.5 ]"),
    "pair in csv": rows("{},[{}, 7.5]", "x,sici\n"),
    "bits": bits(">d", "0x"),
    "bare bits": bits(">d", ""),
    "unit after a space": rows("{} {}", "x (rad) Si (-)\n"),
    **{
        f"beside {name}": rows("{},{},0.5", f"x,Si,{name}\n")
        for name in ("Ci", "error", "Si_ref", "time (s)", "absErr")
    },
    "beside a count": rows("{},{},{}", "x,Si,run\n"),
}


@pytest.mark.parametrize("content", FILES.values(), ids=FILES)
def test_the_same_numbers(saved, content):
    assert numbers(saved(content)) == [X, Y]


def test_what_a_pair_means(saved):
    path = saved(rows("{} [7.5 {}]"))
    assert (numbers(path, CI), numbers(path, G0)) == ([X, Y], [X, [7.5] * 4, Y])
    assert numbers(saved(rows("{} ({},0)")), CI) == [X, Y]
    nested = [{"x": x, "G0": {"re": 7.5, "im": y}} for x, y in zip(X, Y, strict=True)]
    for content in (json.dumps(nested), written(np.savez, x=X, G0=7.5 + 1j * np.array(Y))):
        assert numbers(saved(content), G0) == [X, [7.5] * 4, Y]


def test_float32(saved):
    assert numbers(saved(bits(">f", "0x"))) == np.float32([X, Y]).tolist()
    # A hair above a tie, onto which its nearest double falls. It stands in a later block.
    path = saved("1.5 2.5\n" * 6000 + "1.5 1.00000005960464477539062500001\n")
    assert np.float32(numbers(path, form=FLOAT32)[1][-1]) == 1 + 2.0**-23


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        *(
            (name, "l_over_lambda")
            for name in ("L (wavelengths)", "x (l/λ)", "L [λ]", "length/lambda", "h/λ")
        ),
        *(
            (name, "l_over_lambda")
            for name in ("L_wavelengths", "height in wavelengths", "x\n(λ)", "L（λ）")
        ),
        *((name, "radians") for name in ("x [rad]", "L = 2πl/λ", "kl", "x_rad", "angle (radians)")),
        *(
            (name, None)
            for name in ("x (deg)", "x_deg", "θ [°]", "L (m)", "length_mm", "x/π", "lambda", "l/?")
        ),
        *((name, None) for name in ("x\ndeg", "λ/l", "x (furlongs)")),
    ],
)
def test_a_unit_in_the_header_counts(saved, header, unit):
    path = saved(f"{header}\n0.5\n4.37\n")
    if unit is None:
        with pytest.raises(tabgen.FileError, match=r"line 1: .*--unit"):
            read_points(path, [G0], Options())
    found = read_points(path, [G0], Options(unit=None if unit else "radians"))
    assert found[:2] == ([Fraction("0.5"), Fraction("4.37")], unit or "radians")


def test_a_unit_elsewhere_counts(saved):
    for content in ('{"unit": "wavelengths", "x": [0.1]}', workbook(a=[["h/λ"], [0.1]])):
        assert read_points(saved(content), [G0], Options())[:2] == (
            [Fraction("0.1")],
            "l_over_lambda",
        )


@pytest.mark.parametrize(
    ("content", "options", "message", "remedy"),
    [
        (
            rows("{} {} 0", "x Si error\n") + "finished\n",
            {},
            "line 6 has 1 cell,.* --lines 1:5",
            "1:5",
        ),
        (CLEAN + "Total,3\n", {}, "line 6, x: .* --lines 1:5", ":5"),
        ("4\n" + rows("{} {}"), {}, "line 1 has 1 cell,.* --lines 2:", "2:"),
        ("4\n" + rows("{},{}"), {}, "line 1 has 1 cell,.* --lines 2:", "2:"),
        ("x,Ci\n1,2\n" + CLEAN, {}, "column for Ci", "3:7"),
        (
            rows("{} {}") + "7 8 9\n",
            {"x_column": "1", "result_columns": ["2"]},
            "line 5 has 3",
            ":4",
        ),
        (FILES["jsonl"] + "done\n", {}, "line 6, character 1 is not valid JSON", ":4"),
    ],
)
def test_lines_settle_it(saved, content, options, message, remedy):
    with pytest.raises(tabgen.FileError, match=message):
        numbers(saved(content), **options)
    assert numbers(saved(content), lines=parse_lines(remedy), **options) == [X, Y]


@pytest.mark.parametrize(
    "content", [FILES["npy"], FRAME.to_parquet(), workbook(a=TABLE[1:])], ids=["npy", "pq", "xlsx"]
)
def test_lines_count_the_rows_of_a_binary_file(saved, content):
    assert numbers(saved(content), lines=parse_lines("2:3")) == [X[1:3], Y[1:3]]


@pytest.mark.parametrize(
    "content",
    [
        workbook(a=[[1, 2]], b=TABLE),
        json.dumps({"a": [[1, 2]], "b": TABLE}),
        written(np.savez, a=[[1, 2]], b=TABLE[1:]),
    ],
    ids=["xlsx", "json", "npz"],
)
def test_one_of_several_tables(saved, content):
    with pytest.raises(tabgen.FileError, match=r"'a, b'.*--sheet"):
        numbers(saved(content))
    assert numbers(saved(content), sheet="B") == [X, Y]


REFUSED = {
    "could be in 'Si' or 'actual'": rows("{},{},42", "x,Si,actual\n"),
    "could be in 'Si' or 'my_si'": rows("{},{},42", "x,Si,my_si\n"),
    "could be in 'Si' or 'jax'": rows("{},{},42.5", "x,Si,jax\n"),
    "'si' twice": '[{"x": 1, "si": 2, "si": 3}]',
    "line 6, x: '#DIV/0!' is not a number": CLEAN + "#DIV/0!,42\n",
    "an argument has an imaginary part": CLEAN + "1+2i,42\n",
    "line 5, column 1: '0.5' is not a bit pattern": bits(">d", "0x") + "0.5 0.25\n",
    "line 1: no column of numbers is left for Si": "1.5\n2.5\n",
    "line 1: 'length in wavelengths Si' may name": rows("{} {}", "length in wavelengths Si\n"),
    "record 2, x: the argument is missing": '[{"x": 1, "Si": 2}, {"Si": 2}]',
    "unequal length: 'x' has 2, 'Si' has 1": '{"x": [1, 2], "Si": [1]}',
    "line 1, character .* not valid JSON": FILES["json records"][:-9],
    "levels of nesting": '{"x": ' + "[" * 90_000,
    "pickled": written(np.save, np.array([{}], object)),
    "holds pickled": written(np.savez, x=np.array([{}], object)),
    "not a table": written(np.save, np.ones((2, 2, 2))),
    "x has 4, Si has 1": written(np.savez, x=X, Si=[1]),
    "damaged NumPy": FILES["npy"][:-3],
    "damaged gzip": FILES["gzip"][:-9],
    "damaged spreadsheet": FILES["xlsx"][:-90],
}


@pytest.mark.parametrize(("message", "content"), REFUSED.items(), ids=REFUSED)
def test_refusals(saved, refused, message, content):
    with pytest.raises(tabgen.FileError, match=message):
        numbers(saved(content))
    refused("check --function Si", saved(content))


@pytest.mark.parametrize(
    "content",
    [gzip.compress(b"1 2\n" * 9000), written(np.savez_compressed, np.ones(9000))],
    ids=["gzip", "npz"],
)
def test_the_limit_applies_to_the_unpacked_size(saved, monkeypatch, content):
    monkeypatch.setattr(file_content, "MAX_BYTES", 5000)
    with pytest.raises(tabgen.FileError, match="unpacked, is past the limit"):
        numbers(saved(content))


@pytest.mark.parametrize("name", ["json records", "jsonl", "npy", "xlsx", "gzip"])
def test_the_limit_on_rows(saved, monkeypatch, name):
    monkeypatch.setattr(sheet, "MAX_INPUT_ROWS", 3)
    with pytest.raises(tabgen.FileError, match="limit of 3 rows"):
        numbers(saved(FILES[name]))


def test_the_lines_of_a_json_document_are_no_rows(saved, monkeypatch):
    records = [{"x": 1.5, "Si": 2.5}] * 200
    for module in (sheet, decoding):
        monkeypatch.setattr(module, "MAX_INPUT_ROWS", 200)
    assert len(numbers(saved(json.dumps(records, indent=1)))[0]) == 200


def test_the_limit_on_cells(saved, monkeypatch):
    content = pd.DataFrame(np.ones((5, 4)), columns=["x", "Si", "n", "time"]).to_parquet()
    monkeypatch.setattr(sheet, "MAX_CELLS", 20)
    assert len(numbers(saved(content))[0]) == 5
    monkeypatch.setattr(sheet, "MAX_CELLS", 19)
    with pytest.raises(tabgen.FileError, match="limit of 19 cells"):
        numbers(saved(content))


@pytest.mark.parametrize("text", ["0:3", "5:2", "3", "a:b", "-1:"])
def test_bad_lines(refused, text):
    assert "FIRST:LAST" in refused(f"check f --function Si --lines {text}")


ODD_LINES = [
    "",
    "x|Si",
    "# a",
    "1.5|",
    "|2.5",
    "1.5|2.5|3",
    "1,5|2,5",
    "nan|inf",
    "0x1p-1|0x1.8p1",
    "1d1|+.5",
    "3|4",
    "1e999|1e-999",
    "1.5|2.5 # a",
    '1.5|"2.5\n"',
    "1.5|a",
]


@pytest.mark.long
@settings(max_examples=60)
@given(
    st.sampled_from([",", ";", "\t", "   "]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["0.1|2.5e-3", "0,1|2,5e-3", "0x1.8p1|-0x1p-1074", "7|8"]),
    st.lists(st.sampled_from(ODD_LINES), max_size=2),
    st.integers(40, 400),
)
def test_blocks_read_as_single_cells_do(tmp_path_factory, separator, ending, usual, odd, size):
    lines = ["x|Si", *[usual] * 340, *odd, *[usual] * 9, *odd[:1]]
    path = tmp_path_factory.getbasetemp() / "blocks"
    path.write_text(ending.join(lines).replace("|", separator), newline="")

    def outcome():
        try:
            return repr(numbers(str(path)))
        except tabgen.FileError as error:
            return str(error)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decoding, "_PASSAGE_BYTES", size)
        in_blocks = outcome()
        patch.setattr(CellReader, "plain_doubles", lambda _, block, __: np.full(block.size, np.nan))
        assert in_blocks == outcome()


def test_a_clean_file_is_read_in_blocks_and_correctly_rounded(saved, monkeypatch):
    draws = np.random.default_rng(1944)
    values = draws.normal(size=(2, 40_000)) * 10.0 ** draws.integers(-300, 300, 40_000)
    cells, read = [], CellReader.real
    monkeypatch.setattr(CellReader, "real", lambda *a: cells.append(0) or read(*a))
    assert (
        numbers(saved("".join(f"{x!r},{y:.25e}\r\n" for x, y in values.T.tolist())))
        == values.tolist()
    )
    assert len(cells) < 4000

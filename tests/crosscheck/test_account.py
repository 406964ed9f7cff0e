"""All that a file holds is judged, counted in the report, or refused."""

import bz2
import io
import json
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tabgen.crosscheck import verdict
from tabgen.reader import sheet
from tabgen.reader.table import Table
from tests.support import true_parts

GATE = "--function Si --max-ulp 1"
RIGHT = [[x, float(true_parts("Si", x)[0])] for x in (0.5, 1.0, 2.0)]
WRONG = [[3.0, 3.0], [4.0, 4.0]]
TEXT = "".join(f"{x},{y}\n" for x, y in RIGHT)


def written(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def workbook(*sheets):
    book = openpyxl.Workbook()
    for index, rows in enumerate(sheets):
        tab = book.create_sheet(f"hidden {index}") if index else book.active
        tab.sheet_state = "hidden" if index else "visible"
        for row in rows:
            tab.append(row)
    return written(book.save)


def parquet(rows):
    return pd.DataFrame(rows, columns=["x", "Si"]).to_parquet()


def strict(content):
    old, file = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            ordinary = b"schemas.openxmlformats.org/spreadsheetml/2006"
            new.writestr(
                name, old.read(name).replace(ordinary, b"purl.oclc.org/ooxml/spreadsheetml")
            )
    return file.getvalue()


REFUSED = {
    "after its first array": written(np.save, RIGHT) + written(np.save, WRONG),
    "several archives": written(np.savez, WRONG) + written(np.savez, RIGHT),
    "several Parquet files": parquet(RIGHT) + parquet([[x, 0.0] for x, _ in RIGHT]),
    "row 5 has formulas with no saved value": workbook([["x", "Si"], *RIGHT, ["=A4+1", "=B4+1"]]),
    "row 4, column 2: the formula has no saved value": workbook([*RIGHT, [3, "=B3+1"]]),
    "numbers in the keys 'a, b'": json.dumps({"a": RIGHT, "b": {"more": WRONG}}),
    "numbers in the keys 'x, Si, b'": json.dumps({"x": [0], "Si": [0], "b": {"x": [1], "Si": [9]}}),
    "'a' twice": '{"a": [[1, 9]], "a": [[0, 0]]}',
    "'#REF!' is not": f"{TEXT}#REF!,3\n",
    "'#####' is not": f"{TEXT}#####,3\n",
    "Strict Open XML": strict(workbook(RIGHT)),
    "bzip2": bz2.compress(TEXT.encode(), 1),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_data_that_would_go_unread(refused, cause):
    content = REFUSED[cause]
    Path("r").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert cause in refused(f"check r {GATE}")
    if "column 2" not in cause:
        assert refused("table --points r --x-column 1 --out t.csv")


def test_a_workbooks_rows_past_the_limit(refused, monkeypatch):
    Path("r").write_bytes(workbook([*RIGHT, [], [], [], *WRONG]))
    monkeypatch.setattr(sheet, "MAX_INPUT_ROWS", 5)
    assert "limit of 5 rows" in refused(f"check r {GATE}")


def test_what_is_passed_over_is_counted(command, report):
    rows = TEXT.replace("\n", ",a\n")
    Path("r").write_text(f"Run\nx,Si,note\n# one\n,,\n{rows}x,Si,note\n\n#2\n9,9\n")
    account = report(f"r {GATE} --lines :10")["account"]
    lines = {"title or units": 1, "header": 2, "comment": 2, "empty": 1, "outside --lines": 1}
    assert (account["other_lines"], account["unread"]) == (lines, ["column 'note'"])
    assert "1 outside --lines" in command(f"check r {GATE} --lines :10").out
    assert "2 comment" in command("table --points r --lines :10 --out t.csv -j1").out

    Path("r").write_bytes(workbook(RIGHT, WRONG))
    assert "Not read: the hidden sheet 'hidden 1' with numbers" in command(f"check r {GATE}").out
    Path("r").write_text(json.dumps({"rows": RIGHT, "about": {"shape": [3, 2]}}))
    assert report(f"r {GATE}")["account"]["unread"] == ["the key 'about'"]


def test_a_reader_that_loses_a_row_is_found_out(refused, monkeypatch):
    monkeypatch.setattr(Table, "_rows_in", lambda _, block: block.sliced(slice(-1)))
    Path("r").write_text(f"{TEXT}3,3\n")
    assert "it has 4 lines, and 3 are accounted for" in refused(f"check r {GATE}")


def test_the_verdict_says_that_these_are_our_own_vectors(command):
    Path("r").write_text(command("vectors Si").out)
    status, out, _ = command(f"check r {GATE}")
    assert (status, "tabgen's own test vectors" in out.splitlines()[-1]) == (0, True)


def test_a_real_function_in_two_parts(report):
    report(GATE, [[*row, 0] for row in RIGHT], "x Si_re Si_im\n")
    found = report(GATE, [[*row, row[0] - 1] for row in RIGHT], "x Si_re Si_im\n", status=1)
    assert found["failures"]["count"] == 2


def test_maximas_bigfloats(report):
    report("--function Si --digits 24 --max-ulp 0.5", [("1.5b0", "1.324683531172119680370473b0")])


def test_an_unforeseen_exception_is_not_status_1(refused, monkeypatch):
    monkeypatch.setattr(verdict, "meets", lambda *_: 1 / 0)
    Path("r").write_text(TEXT)
    assert "internal error, ZeroDivisionError" in refused(f"check r {GATE}")

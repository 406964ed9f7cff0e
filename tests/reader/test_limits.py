"""Small files that unpack to far more are refused within a gigabyte, naming their limit."""

import gzip
import os
import resource
import subprocess
import sys

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import tabgen

CHECK = "check f --function Si"
LONG = "1." + "0" * 2000


def repeated(path, kind=None):
    """1.5 GB of text in a few kilobytes."""
    cells = pa.DictionaryArray.from_arrays(np.zeros(800_000, np.int32), [LONG[:1900]])
    if kind == "list":
        cells = pa.ListArray.from_arrays([0, len(cells)], cells)
    pq.write_table(pa.table({"x": cells}), path, store_schema=False)


def packed(content):
    return lambda path: path.write_bytes(gzip.compress(content(), 1))


FILES = [
    (CHECK, "levels of nesting", packed(lambda: b'{"a":' * 500 + b"[[1, 2]]" + b"}" * 500)),
    (CHECK, "values in a JSON document", packed(lambda: b"[" + b"[]," * 30_000_000 + b"[]]")),
    (CHECK, "blank lines", packed(lambda: b"\n" * 99_000_000)),
    (CHECK, "cells a line", packed(lambda: (b"1," * 49_000 + b"1\n") * 1000)),
    (CHECK, "lines of words", packed(lambda: b"word\n" * 1_000_000)),
    (CHECK, "limit of 100 MB", repeated),
    (CHECK, "limit of 100 MB", lambda path: repeated(path, "list")),
    ("verify f", "limit of 100 MB", repeated),
    ("show f", "limit of 100 MB", repeated),
]


@pytest.mark.long
@pytest.mark.parametrize(("words", "limit", "write"), FILES, ids=[row[1] for row in FILES])
def test_under_a_cap_on_memory(tmp_path, words, limit, write):
    write(tmp_path / "f")
    done = subprocess.run(
        [sys.executable, "-m", "tabgen", *words.split()],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        env=os.environ | {"ARROW_DEFAULT_MEMORY_POOL": "system"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9)),
    )
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert limit in done.stderr


def test_a_number_that_is_too_long(refused, tmp_path):
    (tmp_path / "f").write_text(f"1,{LONG}\n")
    assert "limit of 2000 characters" in refused(CHECK)
    (tmp_path / "f").write_text(f"L,pole,Si\n1.0,false,{LONG}\n")
    for words in ("show f", "verify f"):
        assert "limit of 2000 characters" in refused(words)
    with pytest.raises(tabgen.FileError, match="limit of 2000 characters"):
        tabgen.load("f")

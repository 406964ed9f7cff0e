"""Another library may switch the process to flush subnormals, or to round another way."""

import json
import platform
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from tabgen.engine.functions import SI
from tabgen.vectors.sets import Vectors
from tests.support import python, true_parts

pytestmark = pytest.mark.skipif(
    not (shutil.which("cc") and platform.machine() == "x86_64"), reason="needs cc on x86-64"
)
SOURCE = """
#include <fenv.h>
#include <xmmintrin.h>
void flush(void) { _mm_setcsr(_mm_getcsr() | 0x8040); }
void flush_results(void) { _mm_setcsr(_mm_getcsr() | 0x8000); }
void upward(void) { fesetround(FE_UPWARD); }
void toward_zero(void) { fesetround(FE_TOWARDZERO); }
"""


@pytest.fixture(scope="module")
def switch(tmp_path_factory):
    path = tmp_path_factory.mktemp("modes") / "modes.so"
    line = ["cc", "-shared", "-fPIC", "-x", "c", "-", "-o", path, "-lm"]
    subprocess.run(line, input=SOURCE, text=True, check=True)
    return lambda mode: f"import ctypes\nctypes.CDLL({str(path)!r}).{mode}()\n"


@pytest.mark.parametrize("mode", ["flush", "flush_results", "upward", "toward_zero"])
def test_the_doubles_are_still_right(switch, tmp_path, mode):
    points = [1e-155, *(1 + k / 256 for k in range(60))]
    code = f"""
import numpy as np, pyarrow.parquet as pq, tabgen
from tabgen._common.floating_point import changed_mode
x = np.array({points})
{switch(mode)}
table = pq.read_table(tabgen.write_table("t.parquet", radians=x, functions="Cin", jobs=1))
single = np.array([float(tabgen.reference("Cin", each)) for each in x])
found = [tabgen.nearest("Cin", x), table["Cin"].to_numpy(), single]
print(*(each.tobytes().hex() for each in found))
assert changed_mode()
"""
    true = np.array([float(true_parts("Cin", x)[0]) for x in points])
    assert python(code, cwd=tmp_path).split() == [true.tobytes().hex()] * 3


@pytest.mark.parametrize(
    "elsewhere", ['sys.platform = "another"', 'os.uname = lambda: os.uname_result(["ppc64le"] * 5)']
)
def test_where_the_modes_cannot_be_reset_the_cause_is_named(switch, elsewhere):
    code = f"""
import os, sys, tabgen
nearest = tabgen.nearest
{switch("flush")}
{elsewhere}
try:
    nearest("Cin", [1e-155])
except tabgen.PrecisionError as error:
    print(error)
"""
    assert "flushes subnormal numbers to zero" in python(code)


def test_no_row_vanishes_from_the_check_of_such_a_library(command, switch):
    code = f"from scipy.special import sici\n{switch('flush')}def si(x): return sici(x)[0] * 1.0\n"
    Path("flushing.py").write_text(code)
    status, out, _ = command("check --callable flushing.py:si --function Si --max-ulp 4 --json")
    in_process = f"""{code}
from tabgen.testing import assert_accurate
try:
    assert_accurate(si, "Si", max_ulp=4)
except AssertionError as error:
    print(error)
"""
    found = json.loads(out)
    # The negative subnormal arguments are in the second region.
    assert (status, list(found["failures"]["regions"])) == (1, ["subnormal", "underflow"])
    assert found["rows"] == len(Vectors(SI).of_a_check().x) + 4
    assert f"Failing rows: {found['failures']['count']}," in (text := python(in_process))
    assert f"{found['rows']} rows" in text

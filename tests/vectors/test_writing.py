"""Vectors that run in other people's test suites, without tabgen."""

import json
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import tabgen
from tests.support import in_format, program, true_parts


@pytest.mark.parametrize("precision", ["float64", "float32"])
@pytest.mark.parametrize("name", ["Ci", "G2"])
def test_json_against_arb(command, name, precision):
    assert command(f"vectors {name} --precision {precision} --count 90 --out v.json").status == 0
    found = json.loads(Path("v.json").read_text(), parse_constant=pytest.fail)
    assert (found["function"], found["precision"], len(found["vectors"])) == (name, precision, 90)
    kind = np.dtype(precision).type
    for row in found["vectors"]:
        assert row["x"] == float.fromhex(row["x_hex"]) == float(kind(row["x"]))
        parts = [name] if name == "Ci" else [f"{name}_re", f"{name}_im"]
        for part, true in zip(parts, true_parts(name, row["x"], bits=200), strict=True):
            nearest, residual, ulp = (
                row[f"{part}_{key}"] for key in ("nearest", "residual", "ulp")
            )
            if isinstance(nearest, str):
                assert float(nearest) == in_format(true, precision)
                continue
            assert nearest == float(kind(nearest))
            assert abs(true - Fraction(nearest)) <= Fraction(ulp) / 2
            assert ulp <= float(np.spacing(kind(abs(nearest))))
            assert residual == pytest.approx(float(true - Fraction(nearest)), rel=1e-9, abs=5e-324)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_headers_compile_together(command):
    for options in (
        "Si --count 1500 --out si.h",
        "Si --precision float32 --count 50 --out sif.h",
        "Q --count 1500 --out q.h",
    ):
        assert command(f"vectors {options}").status == 0
    Path("main.c").write_text(r"""
#include "q.h"
#include "si.h"
#include "sif.h"
#include <stdio.h>
int main(void) {
    for (int i = 0; i < TABGEN_SI_COUNT; i++)
        printf("%a %a %a\n", tabgen_si_vectors[i].x, tabgen_si_vectors[i].nearest,
               tabgen_q_vectors[i].residual_im);
    printf("%d %d %s", TABGEN_SI_FLOAT32_COUNT, (int)sizeof tabgen_si_float32_vectors[0].x,
           tabgen_q_vectors[0].region);
}
""")
    subprocess.run(
        ["cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "main.c"], check=True
    )
    *lines, last = subprocess.check_output("./a.out", text=True).splitlines()
    si, q = tabgen.load("vectors/si"), tabgen.load("vectors/q")
    found = [list(map(float.fromhex, line.split())) for line in lines]
    assert found == np.transpose([si.x, si.Si_nearest, q.Q_im_residual]).tolist()
    assert last == "50 4 zero"


def test_float32_vectors_are_hard_in_float32_and_proved(command):
    command("vectors Ci --precision float32 --out v.parquet")
    assert command("verify v.parquet").status == 0
    table = tabgen.load("v.parquet")
    assert (table.x.astype(np.float32) == table.x).all()
    assert {2.0**-149, float(np.float32(3.3841804225511862))} <= set(table.x)
    ulps = np.abs(table.Ci - table.Ci.astype(np.float32)) / np.spacing(np.float32(table.Ci.abs()))
    assert (ulps > 0.498).sum() >= 100


@pytest.mark.parametrize("count", [9, 10, 200])
def test_a_subset_keeps_every_region(command, count):
    command(f"vectors Q --count {count} --out v.csv")
    subset, whole = tabgen.load("v.csv"), tabgen.load("vectors/q")
    assert (len(subset), set(subset.region)) == (count, set(whole.region))
    assert subset.equals(whole[whole.x.isin(subset.x)].reset_index(drop=True))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--count 8", "from 9"),
        ("--count 99999", "not 99999"),
        ("--out v.c", ".json or .h"),
        ("--precision half", "float32"),
    ],
)
def test_bad_options(refused, options, cause):
    assert cause in refused(f"vectors Si {options}")


@pytest.mark.parametrize(
    ("compiler", "runner"),
    [
        ("gcc -std=c99", ""),
        ("g++ -x c++ -std=gnu++17", ""),
        ("aarch64-linux-gnu-gcc -std=c99 -pedantic -static", "qemu-aarch64-static"),
        ("aarch64-linux-gnu-g++ -x c++ -std=c++17 -pedantic -static", "qemu-aarch64-static"),
    ],
)
def test_the_header_of_float128_compiles_as_its_comment_says(command, compiler, runner):
    name, *flags = compiler.split()
    assert command("vectors Si --precision float128 --count 20 --out q.h").status == 0
    command("vectors Si --precision float128 --count 20 --out q.json")
    Path("main.c").write_text(r"""
#include "q.h"
#include <stdio.h>
int main(void) {
    for (int i = 0; i < TABGEN_SI_FLOAT128_COUNT; i++)
        fwrite(&tabgen_si_float128_vectors[i].nearest, 16, 1, stdout);
}
""")
    subprocess.run([program(name), *flags, "-Wall", "-Werror", "main.c"], check=True)
    found = subprocess.check_output([*map(program, runner.split()), "./a.out"])
    rows = json.loads(Path("q.json").read_text())["vectors"]
    for index, row in enumerate(rows):
        bits = int.from_bytes(found[16 * index : 16 * index + 16], "little")
        size = (bits % 2**112 + 2**112) * Fraction(2) ** ((bits >> 112) % 2**15 - 16383 - 112)
        assert size == abs(in_format(Fraction(row["Si"]), "float128")) or not Fraction(row["Si"])

"""A fast path that does not work on this machine is noticed, and gives no value."""

import json
import os
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from flint import ctx

from tabgen.engine import write_answers
from tabgen.engine.arguments import complex_argument, parse_exact
from tabgen.engine.dense import fast_paths
from tabgen.engine.fast import steps, trusted, values
from tabgen.engine.fast.backends import NUMPY
from tabgen.engine.functions import FUNCTIONS, Argument
from tabgen.engine.self_test import stored_answer
from tabgen.verify.complex_vectors import _parts
from tests.support import fraction_of, python, rounded, true_complex, true_parts

UNITS = ("radians", "l_over_lambda")
FAST = list(filter(values.has_fast_steps, FUNCTIONS))


def check_complex_answer(function, text):
    z = complex(text)
    if function.has_digits_at(complex_argument(z)):
        with ctx.workprec(3000):
            true = [
                rounded(fraction_of(each), 40) for each in _parts(function.name, z.real, z.imag)
            ]
        assert list(map(Decimal, stored_answer(function, "radians", text))) == true


def test_the_stored_answers_are_arbs():
    for function, unit, text in write_answers.questions():
        if function.takes_complex:
            check_complex_answer(function, text)
        elif function.has_digits_at(Argument(x := parse_exact(text), unit)):
            true = true_parts(function.name, x, unit != "radians", bits=200)
            answer = stored_answer(function, unit, text)
            assert list(map(Decimal, answer)) == [rounded(part, 40) for part in true]


def test_every_way_passes_here_and_every_step_is_reached():
    assert [fast_paths._fault_of.__wrapped__(way) for way in fast_paths.FAST_PATHS] == [None] * len(
        fast_paths.FAST_PATHS
    )
    reached = set()
    backend = NUMPY._replace(step=lambda step: reached.add(step.__name__) or step)
    assert all(trusted.passes_self_test(each, unit, backend) for each in FAST for unit in UNITS)
    quick = filter(values.has_quick_step, FAST)
    assert all(trusted.passes_self_test(each, "radians", backend, True) for each in quick)
    declared = {
        name
        for name, step in vars(steps).items()
        if list(getattr(step, "__annotations__", ()))[:4]
        == ["x", "data", "in_wavelengths", "series"]
    }
    assert declared - reached == {"damped"}


# Each replaces a function of NumPy, whose true self is `sound`.
BREAKAGES = {
    "a rounding that goes down": ("rint", "np.floor(*args, **options)"),
    "a sign that is lost": ("copysign", "np.abs(args[0])"),
    "a bound that is off by one": ("maximum", "sound(*args, **options) + 1"),
    "a function that is gone": ("rint", "np.no_such_function"),
    "a sum in single precision": ("einsum", "sound(*args, **options).__imul__(1 + 2**-24)"),
    "a floor that rounds": ("floor", "np.rint(*args, **options)"),
}
X = [1.0, 2.0, 3.0, 200.0, -0.3]


def under(breakage, code, directory):
    """What the code assigns to `result`, and the warnings, in a process whose NumPy is broken."""
    name, body = BREAKAGES[breakage]
    program = f"""
import json, warnings, numpy as np, pyarrow.parquet, tabgen
sound = np.{name}
np.{name} = lambda *args, **options: {body}
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    {code}
print(json.dumps([result, [str(each.message) for each in caught]]))
"""
    return json.loads(python(program, cwd=directory))


@pytest.mark.parametrize("breakage", list(BREAKAGES)[:4])
def test_nearest_under_a_broken_numpy(breakage, tmp_path):
    code = f"result = [tabgen.nearest(name, {X}).tolist() for name in ('Si', 'Ei', 'Si')]"
    found, [warning] = under(breakage, code, tmp_path)
    assert found == [[true_complex(name, x) for x in X] for name in ("Si", "Ei", "Si")]
    assert "failed its self-test" in warning


@pytest.mark.parametrize("breakage", list(BREAKAGES)[3:])
def test_a_table_under_a_broken_numpy(breakage, command):
    code = (
        "result = str(tabgen.write_table('t.csv', radians='1:3:0.005', functions='Si,Ei', jobs=1))"
    )
    _, [warning] = under(breakage, code, Path.cwd())
    assert "failed its self-test" in warning
    assert command("verify -j1 t.csv").out.startswith("t.csv: proved 401 rows")


def test_a_ball_that_rounds_rightly_but_misses_the_value_fails(monkeypatch):
    def without_low_part(step):
        def run(*arguments):
            (high, low, radius), exponent = step(*arguments)
            return (high, np.float32(low).astype(float), radius), exponent

        return run

    backend = NUMPY._replace(step=without_low_part)
    assert "wrong value" in trusted._fault_of(FAST[0], "radians", backend, False)


def test_numba_without_its_compiler():
    code = f"""
import tabgen
from tabgen.lookup import compiled
print(tabgen.nearest("Si", {X}, backend="numba").tolist())
print(tabgen.lookup.g0([0.1, 2.0, 99.0], backend="numba").tolist())
print([complex(compiled.g0(x)) for x in (0.1, 2.0, 99.0)])
"""
    lines = python(code, env=os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONWARNINGS": "error"})
    si, *lookups = map(eval, lines.splitlines())
    assert si == [true_complex("Si", x) for x in X]
    for found in lookups:
        assert found == pytest.approx([true_complex("G0", x) for x in (0.1, 2, 99)], rel=1e-14)

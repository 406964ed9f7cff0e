"""Write into the current directory what every platform must give alike. It needs no pytest."""

import json
import sys
import warnings
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np

import tabgen
from tabgen.cli.main import run
from tabgen.engine.functions import ANTENNA_FUNCTIONS, VECTOR_FUNCTIONS, names_of

COMMANDS = (
    "table --l-over-lambda 4:5:0.002 --jobs 1 --out long.csv",
    "table --radians 0:40:0.05 --functions Si,Ci,Ei,E1,Shi,Chi --jobs 1 --out real.csv",
    "table --radians 1e-20:1e20 --per-decade 2 --functions G0,Ci --jobs 1 --out wide.csv",
    "table --radians 1:2:0.05 --functions Q --digits 300 --jobs 1 --out deep.csv",
    "table --l-over-lambda 0:1:0.004 --jobs 1 --out proved.parquet",
    "verify --jobs 1 proved.parquet",
    "vectors Ei --precision float32 --count 200 --out vectors.csv",
    "export lookup --out lookup.h",
)
CHECK = "check results.csv --function Si --max-ulp 4 --jobs 1 --json"


def sizes(count, least_power, greatest_power):
    """Doubles of every size, from integers alone, as libm differs between platforms."""
    index = np.arange(count, dtype=np.int64)
    powers = least_power + index % (greatest_power - least_power)
    return np.ldexp(1 + index * 7919 % 10007 / 10007, powers.astype(np.int32))


def main():
    # A fast path that fails its self-test would give the right values too, and must not pass here.
    warnings.simplefilter("error", RuntimeWarning)
    x = np.concatenate([sizes(3000, -1074, 1023), sizes(3000, -3, 10)])
    values = {}
    for name in names_of(VECTOR_FUNCTIONS):
        values[f"nearest {name}"] = tabgen.nearest(name, x)
        values[f"nearest {name} of l/λ"] = tabgen.nearest(name, l_over_lambda=x[3000:])
    values["nearest Ci with numba"] = tabgen.nearest("Ci", x, backend="numba")
    z = x[3000:3300] - 1j * x[3400:3700]
    for name in ("Si", "E1"):
        values[f"nearest {name} of z"] = tabgen.nearest(name, np.concatenate([z, -z]))
    for name in names_of(ANTENNA_FUNCTIONS):
        values[f"lookup {name}"] = tabgen.lookup.evaluate(sizes(3000, -20, 6), name)[name]
    np.savez("values.npz", **values)

    # Off by one ULP in every third row.
    results = tabgen.nearest("Si", x[3000:])
    results[::3] = np.nextafter(results[::3], 2)
    rows = zip(x[3000:].tolist(), results.tolist(), strict=True)
    Path("results.csv").write_bytes(b"x,Si\n" + "".join(f"{a!r},{b!r}\n" for a, b in rows).encode())

    statuses = {line: run(line.split()) for line in COMMANDS}
    with Path("report.json").open("w", encoding="utf-8") as report, redirect_stdout(report):
        statuses[CHECK] = run(CHECK.split())
    about = {"platform": sys.platform, "integer": np.dtype(int).name, "statuses": statuses}
    Path("about.json").write_text(json.dumps(about | {"long double": np.finfo("g").nmant}))


if __name__ == "__main__":
    main()

"""Run the comparisons of speed, or those named, and write them into the manual and the README."""

import os
import sys

# Every rival gets one core. This must be set before NumPy is imported.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

from benchmarks import (
    antenna_speed,
    checking,
    cliffs,
    complex_speed,
    generation,
    lookup_in_c,
    lookup_speed,
    nearest_speed,
    proving,
)
from benchmarks.headlines import write_headlines
from benchmarks.timing import hardware
from validation.manual import write_section

SECTIONS = {
    "lookup": lookup_speed.measure,
    "lookup_by_size": lookup_speed.measure_by_size,
    "lookup_in_c": lookup_in_c.measure,
    "nearest": nearest_speed.measure,
    "cliffs": cliffs.measure,
    "complex": complex_speed.measure,
    "tables": generation.measure,
    "proof": proving.measure,
    "check": checking.measure,
    "antenna": antenna_speed.measure,
}

write_section("internals/performance.md", "hardware", hardware() + ".\n")
for name in sys.argv[1:] or SECTIONS:
    write_section("internals/performance.md", name, SECTIONS[name]())
write_headlines()

"""Rewrite the tables and the plot of docs/internals/validation.md. It takes some minutes."""

import shutil
import sys
import warnings

from tabgen import antenna
from validation import authors, comparisons, real_wires, scans, thin_limit
from validation.manual import write_section

if not shutil.which("nec2c"):
    sys.exit("nec2c is not installed: on Debian, apt-get install nec2c")
warnings.simplefilter("ignore", antenna.ValidityWarning)
for module in (comparisons, real_wires, authors, thin_limit, scans):
    for name, text in module.sections():
        write_section("internals/validation.md", name, text)

"""Rewrite the manual's tables and plot of the antenna's accuracy. It takes some minutes."""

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
    page = "guide/reproduce-the-paper.md" if module is authors else "internals/validation.md"
    for name, text in module.sections():
        write_section(page, name, text)

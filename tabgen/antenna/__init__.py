"""A straight wire antenna: its impedance, gain and current, in SI units.

See docs/reference/antenna.md.
"""

from tabgen.antenna._functions import (
    PaperTerms,
    cautions,
    current,
    input_impedance,
    load_power,
    open_circuit_voltage,
    paper_terms,
)
from tabgen.antenna._objects import Dipole, Monopole
from tabgen.antenna._search.optimum import Optimum, optimum
from tabgen.antenna._validity import ValidityWarning

__all__ = [
    "Dipole",
    "Monopole",
    "Optimum",
    "PaperTerms",
    "ValidityWarning",
    "cautions",
    "current",
    "input_impedance",
    "load_power",
    "open_circuit_voltage",
    "optimum",
    "paper_terms",
]

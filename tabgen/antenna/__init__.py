"""A straight wire antenna: its impedance, gain and current, in SI units (docs/antenna.md)."""

from tabgen.antenna import _optimum, _setup, _sweep
from tabgen.antenna._circuit import (
    PaperTerms,
    cautions,
    current,
    input_impedance,
    load_power,
    open_circuit_voltage,
    paper_terms,
)
from tabgen.antenna._objects import Dipole, Monopole
from tabgen.antenna._optimum import Optimum, optimum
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

# For tabgen's own commands and plots.
_Setup = _setup.Setup
_Sweep = _sweep.Sweep
_best_lengths = _optimum.best_lengths

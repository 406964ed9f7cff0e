"""The current at the foot of a straight receiving antenna, in SI units (docs/antenna.md)."""

from tabgen.antenna._circuit import (
    PaperTerms,
    cautions,
    current,
    input_impedance,
    load_power,
    paper_terms,
)
from tabgen.antenna._optimum import Optimum, optimum
from tabgen.antenna._validity import ValidityWarning

__all__ = [
    "Optimum",
    "PaperTerms",
    "ValidityWarning",
    "cautions",
    "current",
    "input_impedance",
    "load_power",
    "optimum",
    "paper_terms",
]

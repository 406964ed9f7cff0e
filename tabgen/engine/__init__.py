"""Formulas, adaptive precision and correct rounding. Private; touches no file."""

"""Symbols in words, for an output whose encoding lacks them, as a pipe's does on Windows."""

import codecs

ERROR_HANDLER = "tabgen.spell_out"
_WORDS = {
    **{"λ": "lambda", "π": "pi", "γ": "gamma", "κ": "kappa", "ϱ": "rho", "θ": "theta", "µ": "u"},
    **{"σ": "sigma", "ω": "omega", "ε": "epsilon"},
    **{"−": "-", "×": "x", "·": "*", "²": "^2", "≤": "<=", "≥": ">=", "±": "+/-", "∞": "inf"},
    **{"¼": "1/4", "½": "1/2", "…": "...", "°": " deg"},
}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    char, rest = error.object[error.start], error.object[error.start + 1 :]
    if char == "Ω":
        # In a formula it is the paper's measure of thinness, and otherwise the unit.
        words = "Omega" if rest.startswith((" =", " ≥")) else "ohm"
    else:
        words = _WORDS.get(char) or ascii(char)[1:-1]
    return words, error.start + 1


codecs.register_error(ERROR_HANDLER, _spell_out)

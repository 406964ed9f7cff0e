"""Hallén's first-order theory of the centre-loaded dipole, in both its forms."""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval

from tabgen import lookup
from tabgen.antenna._radio import Complexes, Reals
from tabgen.antenna._response import Response
from tabgen.antenna._wire import R0_OHM, Wire
from tabgen.engine.doubles import sin_cos_of_turns
from tabgen.engine.formulas import known_terms, linear_field, quadratic_field

# Below this l/λ the direct forms cancel, and would lose the radiation resistance.
_SHORT = 0.125

# Series in L², for (L − sin L)/L³, (L² − 2 + 2 cos L)/L⁴ and (½ Si 4L − Si 2L)/L³.
_ODD = [(-1) ** k / math.factorial(2 * k + 3) for k in range(16)]
_SINE_REST = _ODD[:10]
_COSINE_REST = [2 * term / (2 * k + 4) for k, term in enumerate(_SINE_REST)]
_SI_REST = [(8 * 4**k - 32 * 16**k) * term / (2 * k + 3) for k, term in enumerate(_ODD)]


def respond(wire: Wire, orders: int) -> Response:
    """Give the wire's response to the field's first `orders` terms, of which there are 1 to 3."""
    x, omega = wire.l_over_lambda, wire.omega
    s, c = sin_cos_of_turns(x)
    zeroth = _zeroth_order(x, s, c)[:orders]
    if wire.model == "paper":
        *gs, q = _looked_up(x, orders)
        with np.errstate(divide="ignore", invalid="ignore"):
            drive = [cz / c + g / omega for cz, g in zip(zeroth, gs, strict=True)]
            return Response(wire, drive, np.ones_like(q), s / c - q / omega)  # (2), (5)

    is_short = x <= _SHORT
    first = np.empty((orders + 2, *x.shape), np.complex128)
    short_zeroth = [cz[is_short] for cz in zeroth]
    first[:, is_short] = _first_order_short(x[is_short], s[is_short], c[is_short], short_zeroth)
    first[:, ~is_short] = _first_order(x[~is_short], s[~is_short], c[~is_short], orders)
    alpha, beta, *fs = first
    drive = [cz + f / omega for cz, f in zip(zeroth, fs, strict=True)]
    return Response(wire, drive, c + alpha / omega, s + beta / omega)


def conductance_form(
    response: Response, load_ohm: Complexes
) -> tuple[Complexes, Complexes, Complexes]:
    """Give B, d1 and d2, from the paper's response to a constant field."""
    wire, [drive], opened = response.wire, response.drive, response.opened
    is_short_circuit = load_ohm == 0
    B = 2 * wire.omega**2 * R0_OHM / np.where(is_short_circuit, 1, wire.images * load_ohm)  # (10)
    d2 = wire.omega * opened - 1j * B  # (12)
    return (
        np.where(is_short_circuit, math.inf, B),
        wire.omega * drive,  # (11)
        np.where(is_short_circuit, complex(0, -math.inf), d2),
    )


def _looked_up(x: Reals, orders: int) -> list[Complexes]:
    names = (*("G0", "G1", "G2")[:orders], "Q")
    return list(lookup.evaluate(l_over_lambda=x, functions=names).values())


def _zeroth_order(x: Reals, s: Reals, c: Reals) -> list[Reals]:
    """Give c·z0, c·z1 and c·z2."""
    L = math.tau * x
    short_L = math.tau * np.minimum(x, _SHORT)
    return [
        2 * sin_cos_of_turns(x / 2)[0] ** 2,
        np.where(x <= _SHORT, short_L**3 * polyval(short_L**2, _SINE_REST), L - s),
        np.where(x <= _SHORT, short_L**4 * polyval(short_L**2, _COSINE_REST), L * L - 2 + 2 * c),
    ]


def _first_order(x: Reals, s: Reals, c: Reals, orders: int) -> list[Complexes]:
    """Give α, β and each Fk."""
    a, b, d = (lookup.m(l_over_lambda=factor * x) for factor in (0.5, 1, 2))
    terms = known_terms(math.tau * x, s, c, a, b, d, math.log(2))
    alpha = -d * (c + 1j * s) + 2 * c * b
    beta = 1j * c * (4 * b - d) + s * (d - 2 * b + 2 * terms.ln2)
    fs = [-2 * b + 4 * c * a - alpha]
    for shape in (linear_field, quadratic_field) if orders > 1 else ():
        p, v, A, B = shape(terms)
        fs.append(p * fs[0] - c * A + B + v * alpha)
    return [alpha, beta, *fs[:orders]]


def _first_order_short(x: Reals, s: Reals, c: Reals, zeroth: list[Reals]) -> list[Complexes]:
    """Give α, β and each Fk of a short wire from G and Q, which the lookup keeps accurate."""
    L = math.tau * x
    b, d = lookup.m(l_over_lambda=x), lookup.m(l_over_lambda=2 * x)
    alpha_real = c * (2 * b.real - d.real) + s * d.imag
    alpha = alpha_real + 1j * (c * L**3 * polyval(L * L, _SI_REST) - s * d.real)
    *gs, q = _looked_up(x, len(zeroth))
    fs = [c * g + cz / c * alpha for g, cz in zip(gs, zeroth, strict=True)]
    return [alpha, s / c * alpha - c * q, *fs]

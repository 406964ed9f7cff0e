"""What `tabgen antenna` prints for people: a sheet for one frequency, a table for several."""

import math

import numpy as np

from tabgen._text_table import aligned
from tabgen.antenna import Dipole, Monopole
from tabgen.cli.antenna.findings import Findings
from tabgen.cli.antenna.quantities import LENGTH, load_in_words, prefix_for, with_prefix
from tabgen.cli.terminal import print_columns, print_wrapped

# In degrees. On the longest wire, the gain between two of these is less than 0.01 dB above both.
_ALL_ANGLES = np.arange(901) / 10
_METRES_A_FOOT = float(LENGTH.units["ft"])


def print_findings(found: Findings, material: str | None, with_results: bool) -> None:
    print_wrapped(_shape_in_words(found.antenna))
    print_wrapped(_wire_in_words(found.antenna, material))
    if with_results:
        print()
        if len(found.hertz) == 1:
            print(*aligned(_sheet(found), left=2), sep="\n")
        else:
            _print_table(found)

    if found.resonances_hz is not None:
        low, high = (with_prefix(found.hertz[end], "Hz", 10) for end in (0, -1))
        listed = ", ".join(with_prefix(hertz, "Hz", 5) for hertz in found.resonances_hz)
        print_wrapped(f"Resonances from {low} to {high}: {listed or 'none'}.")


def _shape_in_words(antenna: Dipole | Monopole) -> str:
    if isinstance(antenna, Dipole):
        total = f"{antenna.total_length:.5g} m ({antenna.total_length / _METRES_A_FOOT:.4g} ft)"
        return f"A centre-fed dipole in free space, of total length {total}."
    height = f"{antenna.height:.5g} m ({antenna.height / _METRES_A_FOOT:.4g} ft)"
    return f"A vertical monopole over perfect ground, {height} high."


def _wire_in_words(antenna: Dipole | Monopole, material: str | None) -> str:
    if antenna.conductivity is None:
        made_of = "is perfect, with no loss"
    elif material is None:
        made_of = f"has a conductivity of {with_prefix(antenna.conductivity, 'S/m')}"
    else:
        made_of = f"is {material}"
    diameter, gap = with_prefix(antenna.diameter, "m", 4), with_prefix(antenna.gap, "m", 4)
    return f"The wire {made_of}. Its diameter is {diameter}, and the feed gap {gap}."


def _sheet(found: Findings) -> list[tuple[str, str]]:
    row = {name: float(column[0]) for name, column in found.columns.items()}
    load = load_in_words(found.load_ohm)
    lines = [
        ("frequency", with_prefix(row["frequency"], "Hz", 10)),
        ("impedance", _impedance(row["impedance_re"], row["impedance_im"])),
        ("SWR", f"{_figure(row['swr'], 3)} against {found.z0_ohm:g} Ω"),
        ("gain", f"{row['gain']:.2f} dBi at {found.angle:g}° to the wire"),
    ]

    gains = found.antenna.gain(row["frequency"], _ALL_ANGLES)
    lines += [
        ("greatest gain", f"{gains.max():.2f} dBi at {_ALL_ANGLES[gains.argmax()]:g}°"),
        ("efficiency", f"{_figure(100 * row['efficiency'], 3)} %"),
        ("effective length", f"{_figure(row['effective_length'], 4)} m"),
        ("antenna factor", f"{row['antenna_factor']:.2f} dB/m into {load}"),
    ]

    if found.field_v_per_m is not None:
        power = f"{row['power_dbm']:.2f} dBm ({with_prefix(row['power'], 'W', 3)} mean)"
        lines += [
            ("field", _peak_and_rms(found.field_v_per_m, "V/m")),
            ("voltage", f"{_peak_and_rms(row['voltage_abs'], 'V')} across {load}"),
            ("power", power if row["power"] else "none"),
        ]
    return lines


def _print_table(found: Findings) -> None:
    columns = found.columns
    prefix, hertz_a_unit = prefix_for(found.hertz[-1])
    # Each column's name and unit, and its cells.
    table = {
        ("frequency", f"{prefix}Hz"): [f"{x / hertz_a_unit:.10g}" for x in found.hertz],
        ("R", "Ω"): [_figure(x, 4) for x in columns["impedance_re"]],
        ("X", "Ω"): [_figure(x, 4) for x in columns["impedance_im"]],
        ("SWR", ""): [_figure(x, 3) for x in columns["swr"]],
        ("gain", "dBi"): [f"{x:.2f}" for x in columns["gain"]],
        ("eff", "%"): [_figure(100 * x, 3) for x in columns["efficiency"]],
        ("h", "m"): [_figure(x, 4) for x in columns["effective_length"]],
        ("AF", "dB/m"): [f"{x:.2f}" for x in columns["antenna_factor"]],
    }
    if found.field_v_per_m is not None:
        prefix, volts_a_unit = prefix_for(columns["voltage_abs"].max())
        table["V", f"{prefix}V"] = [_figure(x / volts_a_unit, 3) for x in columns["voltage_abs"]]
        table["P", "dBm"] = [f"{x:.2f}" for x in columns["power_dbm"]]

    names, units = zip(*table, strict=True)
    print_columns(names, [[units, *zip(*table.values(), strict=True)]])
    print()
    for sentence in _legend(found):
        print_wrapped(sentence)


def _legend(found: Findings) -> list[str]:
    sentences = [
        f"R + jX is the impedance, and the SWR is against {found.z0_ohm:g} Ω.",
        f"The gain is at {found.angle:g}° to the wire, and eff is the efficiency.",
        "h is the effective length, and AF the antenna factor into "
        f"{load_in_words(found.load_ohm)}.",
    ]
    if found.field_v_per_m is not None:
        field = with_prefix(found.field_v_per_m, "V/m", 4)
        sentences += [f"V is that load's peak voltage, and P its mean power, in {field} peak."]
    return sentences


def _figure(value: float, digits: int) -> str:
    """Write a number with so many significant digits, and an exponent only if that is shorter."""
    rounded = float(f"{value:.{digits}g}")
    if not 1e-3 <= abs(rounded) < 1e6:
        return f"{value:.{digits}g}"
    places = digits - 1 - math.floor(math.log10(abs(rounded)))
    return f"{value:.{max(places, 0)}f}"


def _impedance(resistance: float, reactance: float) -> str:
    # At a resonance the reactance is only rounding error.
    if abs(reactance) < 1e-5 * resistance:
        reactance = 0
    sign = "-" if reactance < 0 else "+"
    return f"{_figure(resistance, 4)} {sign} j{_figure(abs(reactance), 4)} Ω"


def _peak_and_rms(peak: float, unit: str) -> str:
    return f"{with_prefix(peak, unit, 4)} peak ({with_prefix(peak / math.sqrt(2), unit, 4)} RMS)"

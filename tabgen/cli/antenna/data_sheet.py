"""What `tabgen antenna` prints for people: a sheet for one row of results, a table for several."""

import math

import numpy as np

from tabgen._common.text_table import aligned
from tabgen.antenna import Dipole, Monopole
from tabgen.antenna._circuits import has_series_reactance, resistance_ohm
from tabgen.antenna._findings import Findings, Question
from tabgen.antenna._loads import in_words
from tabgen.antenna._quantities import (
    LENGTH,
    figure,
    impedance_in_words,
    prefix_for,
    shown_reactance,
    with_prefix,
)
from tabgen.cli.terminal import print_columns, print_wrapped

# In degrees. On the longest wire, the gain between two of these is less than 0.01 dB above both.
_ALL_ANGLES = np.arange(901) / 10
_METRES_A_FOOT = float(LENGTH.units["ft"])
# The symbol, the column and the unit of each.
_SIGNALS = (
    ("I", "current_abs", "A"),
    ("V", "voltage_abs", "V"),
    ("VR", "resistance_voltage_abs", "V"),
)


def print_findings(found: Findings, material: str | None, with_results: bool) -> None:
    asked = found.asked
    print_wrapped(_shape_in_words(asked.antenna))
    print_wrapped(_wire_in_words(asked.antenna, material))
    if isinstance(asked.antenna, Monopole):
        print_wrapped(monopole_field_in_words(asked.field_v_per_m))
    if with_results:
        print()
        if len(found.columns["frequency"]) == 1:
            print(*aligned(_sheet(found), left=2), sep="\n")
        else:
            _print_table(found)


def monopole_field_in_words(field_v_per_m: float | None) -> str:
    sentence = "A field here is twice the incident wave's, as the ground reflects the wave"
    if field_v_per_m is None:
        return f"{sentence}."
    return f"{sentence}: the incident wave has {with_prefix(field_v_per_m / 2, 'V/m', 4)} peak."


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


def _at_any_angle(found: Findings) -> list[tuple[str, str]]:
    """Give the lines of the first frequency that do not depend on the wave's direction."""
    row, asked = {name: float(column[0]) for name, column in found.columns.items()}, found.asked
    lines = [
        ("frequency", with_prefix(row["frequency"], "Hz", 10)),
        ("impedance", impedance_in_words(found.by_frequency("impedance")[0])),
    ]
    if asked.match is not None:
        behind = impedance_in_words(found.by_frequency("matched")[0])
        lines += [("behind the match", f"{behind}, through {in_words(asked.match)}")]
    return [*lines, ("SWR", f"{figure(row['swr'], 3)} against {asked.z0_ohm:g} Ω")]


def _efficiency(found: Findings) -> tuple[str, str]:
    return "efficiency", f"{figure(100 * found.columns['efficiency'][0], 3)} %"


def _sheet(found: Findings) -> list[tuple[str, str]]:
    row = {name: float(column[0]) for name, column in found.columns.items()}
    asked, load = found.asked, in_words(found.asked.load)
    gains = asked.antenna.gain(row["frequency"], _ALL_ANGLES)
    lines = [
        *_at_any_angle(found),
        ("gain", f"{row['gain']:.2f} dBi at {asked.angles[0]:g}° to the wire"),
        ("greatest gain", f"{gains.max():.2f} dBi at {_ALL_ANGLES[gains.argmax()]:g}°"),
        _efficiency(found),
        ("effective length", f"{figure(row['effective_length'], 4)} m"),
        ("antenna factor", f"{row['antenna_factor']:.2f} dB/m into {load}"),
    ]

    if asked.load.follows_frequency:
        lines += [("load", impedance_in_words(found.by_frequency("load")[0]))]
    if asked.field_v_per_m is not None:
        power = f"{row['power_dbm']:.2f} dBm ({with_prefix(row['power'], 'W', 3)} mean)"
        lines += [
            ("field", _peak_and_rms(asked.field_v_per_m, "V/m")),
            ("current", _peak_and_rms(row["current_abs"], "A")),
            ("voltage", f"{_peak_and_rms(row['voltage_abs'], 'V')} across {load}"),
        ]
        if "resistance_voltage_abs" in row:
            volts = _peak_and_rms(row["resistance_voltage_abs"], "V")
            ohms = with_prefix(float(resistance_ohm(asked.load, row["frequency"])), "Ω", 4)
            lines += [("resistance voltage", f"{volts} across the {ohms} alone")]
        lines += [("power", power if row["power"] else "none")]
    return lines


def _print_table(found: Findings) -> None:
    asked, columns = found.asked, found.columns
    is_band = len(asked.hertz) > 1
    # Each column's name and unit, and its cells.
    table: dict[tuple[str, str], list[str]] = {}
    if is_band:
        prefix, unit_hz = prefix_for(asked.hertz[-1])
        table["freq", f"{prefix}Hz"] = [f"{x / unit_hz:.10g}" for x in columns["frequency"]]
    else:
        print(*aligned([*_at_any_angle(found), _efficiency(found)], left=2), "", sep="\n")
    if "angle" in columns:
        table["angle", "deg"] = [f"{x:.10g}" for x in columns["angle"]]
    if is_band:
        table |= _impedance_cells(found, "impedance", "R", "X")
        if asked.match is not None:
            table |= _impedance_cells(found, "matched", "Rm", "Xm")
        table["SWR", ""] = [figure(x, 3) for x in columns["swr"]]
    table["gain", "dBi"] = [f"{x:.2f}" for x in columns["gain"]]
    if is_band:
        table["eff", "%"] = [figure(100 * x, 3) for x in columns["efficiency"]]
    table |= {
        ("h", "m"): [figure(x, 4) for x in columns["effective_length"]],
        ("AF", "dB/m"): [f"{x:.2f}" for x in columns["antenna_factor"]],
    }
    if asked.field_v_per_m is not None:
        for symbol, name, unit in _SIGNALS:
            if name in columns:
                prefix, factor = prefix_for(columns[name].max())
                table[symbol, prefix + unit] = [figure(x / factor, 3) for x in columns[name]]
        table["P", "dBm"] = [f"{x:.2f}" for x in columns["power_dbm"]]

    names, units = zip(*table, strict=True)
    print_columns(names, [[units, *zip(*table.values(), strict=True)]])
    print()
    for sentence in _legend(asked):
        print_wrapped(sentence)


def _impedance_cells(
    found: Findings, name: str, r: str, x: str
) -> dict[tuple[str, str], list[str]]:
    values = found.by_row(name)
    return {
        (r, "Ω"): [figure(each.real, 4) for each in values],
        (x, "Ω"): [figure(shown_reactance(each), 4) for each in values],
    }


def _legend(asked: Question) -> list[str]:
    angle = f"{asked.angles[0]:g}°" if len(asked.angles) == 1 else "the row's angle"
    sentences = [f"The gain is at {angle} to the wire."]
    if len(asked.hertz) > 1:
        behind = "" if asked.match is None else f"Rm + jXm that behind {in_words(asked.match)}, "
        sentences = [
            f"R + jX is the impedance, {behind}and the SWR is against {asked.z0_ohm:g} Ω.",
            f"The gain is at {angle} to the wire, and eff is the efficiency.",
        ]
    sentences += [
        f"h is the effective length, and AF the antenna factor into {in_words(asked.load)}.",
    ]
    if asked.field_v_per_m is not None:
        field = with_prefix(asked.field_v_per_m, "V/m", 4)
        sentences += [
            f"I and V are that load's peak current and voltage, "
            f"and P its mean power, in {field} peak."
        ]
        if has_series_reactance(asked.load):
            sentences += ["VR is the peak voltage across its resistance alone."]
    return sentences


def _peak_and_rms(peak: float, unit: str) -> str:
    return f"{with_prefix(peak, unit, 4)} peak ({with_prefix(peak / math.sqrt(2), unit, 4)} RMS)"

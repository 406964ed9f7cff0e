"""What `tabgen antenna` prints for people: a sheet for one row of results, a table for several."""

import math
from collections.abc import Iterator

import numpy as np

from tabgen._text_table import aligned
from tabgen.antenna import Dipole, Monopole
from tabgen.antenna._search.matching import SWR_LIMIT, Stretch
from tabgen.cli.antenna.findings import Findings, Question
from tabgen.cli.antenna.quantities import LENGTH, prefix_for, with_prefix
from tabgen.cli.terminal import print_columns, print_wrapped

# In degrees. On the longest wire, the gain between two of these is less than 0.01 dB above both.
_ALL_ANGLES = np.arange(901) / 10
_METRES_A_FOOT = float(LENGTH.units["ft"])


def print_findings(found: Findings, material: str | None, with_results: bool) -> None:
    asked = found.asked
    print_wrapped(_shape_in_words(asked.antenna))
    print_wrapped(_wire_in_words(asked.antenna, material))
    if isinstance(asked.antenna, Monopole):
        print_wrapped(_monopole_field_in_words(asked.field_v_per_m))
    if with_results:
        print()
        if len(found.columns["frequency"]) == 1:
            print(*aligned(_sheet(found), left=2), sep="\n")
        else:
            _print_table(found)
    for sentence in _band_in_words(found):
        print_wrapped(sentence)


def print_note_on_the_gap(asked: Question) -> None:
    if asked.field_v_per_m is not None:
        print_wrapped(
            "Position 0 is the middle of the gap, and the load's current is the mean over the gap. "
            "The two differ in a high load, as charge gathers at the edges of the gap."
        )


def _monopole_field_in_words(field_v_per_m: float | None) -> str:
    sentence = "A field here is twice the incident wave's, as the ground reflects the wave"
    if field_v_per_m is None:
        return f"{sentence}."
    return f"{sentence}: the incident wave has {with_prefix(field_v_per_m / 2, 'V/m', 4)} peak."


def _band_in_words(found: Findings) -> Iterator[str]:
    asked = found.asked
    if found.resonances_hz is None or found.stretches is None:
        return
    low, high = (with_prefix(asked.hertz[end], "Hz", 10) for end in (0, -1))
    listed = ", ".join(with_prefix(hertz, "Hz", 5) for hertz in found.resonances_hz)
    yield f"Resonances from {low} to {high}: {listed or 'none'}."

    for stretch in found.stretches:
        yield f"The SWR is below {SWR_LIMIT} {_stretch_in_words(stretch, low, high)}."
    unmatched = [
        f"{_figure(asked.antenna.swr(hertz, asked.z0_ohm), 3)} at {with_prefix(hertz, 'Hz', 5)}"
        for hertz in found.resonances_hz
        if not any(stretch.holds(hertz) for stretch in found.stretches)
    ]
    if unmatched:
        yield f"The SWR is above {SWR_LIMIT} even at resonance: {', '.join(unmatched)}."


def _stretch_in_words(stretch: Stretch, band_low: str, band_high: str) -> str:
    low_hz, high_hz = stretch
    low = f"below {band_low}" if low_hz is None else with_prefix(low_hz, "Hz", 5)
    high = f"above {band_high}" if high_hz is None else with_prefix(high_hz, "Hz", 5)
    if low_hz is None or high_hz is None:
        return f"from {low} to {high}"
    return f"from {low} to {high}, a width of {with_prefix(high_hz - low_hz, 'Hz', 3)}"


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
    asked, load = found.asked, found.asked.load
    lines = [
        ("frequency", with_prefix(row["frequency"], "Hz", 10)),
        ("impedance", _impedance(row["impedance_re"], row["impedance_im"])),
        ("SWR", f"{_figure(row['swr'], 3)} against {asked.z0_ohm:g} Ω"),
        ("gain", f"{row['gain']:.2f} dBi at {asked.angles[0]:g}° to the wire"),
    ]

    gains = asked.antenna.gain(row["frequency"], _ALL_ANGLES)
    lines += [
        ("greatest gain", f"{gains.max():.2f} dBi at {_ALL_ANGLES[gains.argmax()]:g}°"),
        ("efficiency", f"{_figure(100 * row['efficiency'], 3)} %"),
        ("effective length", f"{_figure(row['effective_length'], 4)} m"),
        ("antenna factor", f"{row['antenna_factor']:.2f} dB/m into {load}"),
    ]

    if load.follows_frequency:
        lines += [("load", _impedance(row["load_re"], row["load_im"]))]
    if asked.field_v_per_m is not None:
        power = f"{row['power_dbm']:.2f} dBm ({with_prefix(row['power'], 'W', 3)} mean)"
        lines += [
            ("field", _peak_and_rms(asked.field_v_per_m, "V/m")),
            ("voltage", f"{_peak_and_rms(row['voltage_abs'], 'V')} across {load}"),
            ("power", power if row["power"] else "none"),
        ]
    return lines


def _print_table(found: Findings) -> None:
    asked, columns = found.asked, found.columns
    prefix, hertz_a_unit = prefix_for(asked.hertz[-1])
    # Each column's name and unit, and its cells.
    table = {
        ("frequency", f"{prefix}Hz"): [f"{x / hertz_a_unit:.10g}" for x in columns["frequency"]]
    }
    if "angle" in columns:
        table["angle", "deg"] = [f"{x:.10g}" for x in columns["angle"]]
    table |= {
        ("R", "Ω"): [_figure(x, 4) for x in columns["impedance_re"]],
        ("X", "Ω"): [_figure(x, 4) for x in columns["impedance_im"]],
        ("SWR", ""): [_figure(x, 3) for x in columns["swr"]],
        ("gain", "dBi"): [f"{x:.2f}" for x in columns["gain"]],
        ("eff", "%"): [_figure(100 * x, 3) for x in columns["efficiency"]],
        ("h", "m"): [_figure(x, 4) for x in columns["effective_length"]],
        ("AF", "dB/m"): [f"{x:.2f}" for x in columns["antenna_factor"]],
    }
    if asked.field_v_per_m is not None:
        prefix, volts_a_unit = prefix_for(columns["voltage_abs"].max())
        table["V", f"{prefix}V"] = [_figure(x / volts_a_unit, 3) for x in columns["voltage_abs"]]
        table["P", "dBm"] = [f"{x:.2f}" for x in columns["power_dbm"]]

    names, units = zip(*table, strict=True)
    print_columns(names, [[units, *zip(*table.values(), strict=True)]])
    print()
    for sentence in _legend(asked):
        print_wrapped(sentence)


def _legend(asked: Question) -> list[str]:
    angle = f"{asked.angles[0]:g}°" if len(asked.angles) == 1 else "the row's angle"
    sentences = [
        f"R + jX is the impedance, and the SWR is against {asked.z0_ohm:g} Ω.",
        f"The gain is at {angle} to the wire, and eff is the efficiency.",
        f"h is the effective length, and AF the antenna factor into {asked.load}.",
    ]
    if asked.field_v_per_m is not None:
        field = with_prefix(asked.field_v_per_m, "V/m", 4)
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

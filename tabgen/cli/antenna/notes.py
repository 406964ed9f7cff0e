"""The sentences that follow the numbers of `tabgen antenna`: on the band, and on what misleads."""

from collections.abc import Iterator

from tabgen.antenna._circuits import has_series_reactance
from tabgen.antenna._findings import Findings, InTheBand, Question
from tabgen.antenna._quantities import figure, impedance_in_words, with_prefix
from tabgen.antenna._radio import Reals
from tabgen.antenna._search.gap import TOLERATED_CHANGE
from tabgen.antenna._search.matching import SWR_LIMIT, MatchedStretch
from tabgen.cli.terminal import print_wrapped

_WITHIN_THE_GAP = (
    "Position 0 is the middle of the gap, and the load's current is the mean over the gap. "
    "The two differ in a high load, as charge gathers at the edges of the gap."
)


def print_notes(found: Findings, has_default_gap: bool, has_along: bool) -> None:
    asked = found.asked
    sentences = [] if found.band is None else list(_on_the_band(asked, found.band))
    sentences += _on_a_series_load(asked)
    if has_default_gap:
        sentences += _on_the_gap(found)
    if has_along and asked.field_v_per_m is not None:
        sentences.append(_WITHIN_THE_GAP)
    for sentence in sentences:
        print_wrapped(sentence)


def _on_the_band(asked: Question, band: InTheBand) -> Iterator[str]:
    low, high = (with_prefix(asked.hertz[end], "Hz", 10) for end in (0, -1))
    yield f"Resonances from {low} to {high}: {_listed(band.resonances_hz)}."
    if len(band.antiresonances_hz):
        listed = _listed(band.antiresonances_hz)
        yield f"Antiresonances, where the reactance falls through zero: {listed}."
    if asked.match is not None:
        yield f"Resonances behind the match: {_listed(band.tuned_hz)}."

    for stretch in band.stretches:
        yield f"The SWR is below {SWR_LIMIT} {_stretch_in_words(stretch, low, high)}."
    unmatched = []
    for hertz in band.tuned_hz:
        if not any(stretch.holds(hertz) for stretch in band.stretches):
            swr = asked.antenna.swr(hertz, asked.z0_ohm, match=asked.match_ohm(hertz))
            unmatched.append(f"{figure(swr, 3)} at {with_prefix(hertz, 'Hz', 5)}")
    if unmatched:
        yield f"The SWR is above {SWR_LIMIT} even at resonance: {', '.join(unmatched)}."


def _listed(frequencies_hz: Reals) -> str:
    return ", ".join(with_prefix(hertz, "Hz", 5) for hertz in frequencies_hz) or "none"


def _stretch_in_words(stretch: MatchedStretch, band_low: str, band_high: str) -> str:
    low_hz, high_hz = stretch
    low = f"below {band_low}" if low_hz is None else with_prefix(low_hz, "Hz", 5)
    high = f"above {band_high}" if high_hz is None else with_prefix(high_hz, "Hz", 5)
    if low_hz is None or high_hz is None:
        return f"from {low} to {high}"
    return f"from {low} to {high}, a width of {with_prefix(high_hz - low_hz, 'Hz', 3)}"


def _on_a_series_load(asked: Question) -> Iterator[str]:
    if asked.match is None and asked.load.follows_frequency and has_series_reactance(asked.load):
        yield (
            "The SWR is the bare antenna's, and the antenna factor is into the whole load. For "
            "those behind a coil or a capacitor, give that as --match and the rest as --load."
        )


def _on_the_gap(found: Findings) -> Iterator[str]:
    asked = found.asked
    if (spread := asked.antenna._gap_range(asked.hertz, found.by_frequency("impedance"))) is None:
        return
    narrow, wide = (
        f"{impedance_in_words(ohms)} with a gap of {with_prefix(gap_m, 'm', 4)}"
        for ohms, gap_m in zip(spread.impedances_ohm, spread.gaps_m, strict=True)
    )
    where = f", most at {with_prefix(spread.hertz, 'Hz', 10)}" if len(asked.hertz) > 1 else ""
    yield (
        f"The feed gap moves the impedance or the resistance by over {100 * TOLERATED_CHANGE:g} %"
        f"{where}: from {narrow} to {wide}. Give your antenna's own with --gap."
    )

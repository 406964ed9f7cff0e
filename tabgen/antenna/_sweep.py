"""One problem, solved once, gives every column. The objects, functions and commands use this."""

import contextlib
from collections.abc import Iterator

import numpy as np

from tabgen._common.caching import cached_property
from tabgen._common.errors import LimitError
from tabgen._common.progress import SILENT, Progress
from tabgen.antenna import _first_order, _validity
from tabgen.antenna._converged import along, arms, solving
from tabgen.antenna._problem import Problem, Setup
from tabgen.antenna._radio import Complexes, Reals, decibels, power_in_w, standing_wave_ratio
from tabgen.antenna._response import Response
from tabgen.antenna._wire import R0_OHM

_ONE_VOLT_A_METRE = [np.array(1 + 0j)]
_OTHER_MODELS = "the models ratio and paper, of 1944, have no such limit but can be far off"


class Sweep(Problem):
    """A problem and its results. It is solved when the first result is asked for.

    The results broadcast to the problem's shape, and `as_given` makes one ready for the user.
    `drive` solves one arm of the converged model; an antenna passes one that remembers.
    """

    def __init__(
        self, setup: Setup, progress: Progress = SILENT, drive: solving.Drive | None = None
    ) -> None:
        super().__init__(setup)
        self._progress, self._drive = progress, drive

    @cached_property
    def response(self) -> Response:
        wire, orders = self.wire, len(self.field)
        if wire.model != "converged":
            return _first_order.respond(wire, orders)
        with self._naming_other_models():
            return solving.respond(wire, orders, self._tuned_by_ohm, self._progress, self._drive)

    def check_limits(self) -> None:
        """Refuse a wire that is past its model's limits, without solving it."""
        if self.wire.model == "converged":
            with self._naming_other_models():
                arms.check_limits(self.wire)

    @contextlib.contextmanager
    def _naming_other_models(self) -> Iterator[None]:
        try:
            yield
        except LimitError as error:
            takes_any_model = self.wire.gap_m is None and self.wire.angle is None
            if self.setup.offers_other_models and takes_any_model:
                raise LimitError(f"{error}; {_OTHER_MODELS}") from None
            raise

    @property
    def _at_the_feed_ohm(self) -> Complexes:
        return np.asarray(self.load_ohm + self.match_ohm)

    @property
    def _tuned_by_ohm(self) -> Complexes:
        """What may resonate sharply with the antenna: the load, and the line behind a match."""
        if not self.match_ohm.any():
            return self.load_ohm
        both = self._at_the_feed_ohm, self.z0_ohm + self.match_ohm
        return np.array([np.broadcast_to(each, self.shape) for each in both])

    @cached_property
    def impedance_ohm(self) -> Complexes:
        return self.response.impedance_in_ohm()

    @property
    def matched_ohm(self) -> Complexes:
        """The impedance that the load sees: the antenna's, through the matching circuit."""
        return np.asarray(self.impedance_ohm + self.match_ohm)

    @cached_property
    def current_a(self) -> Complexes:
        return self.response.current_in_a(self._at_the_feed_ohm, self.field)

    @property
    def power_w(self) -> Reals:
        return power_in_w(self.current_a, self.load_ohm)

    @property
    def open_voltage_v(self) -> Complexes:
        return self.response.voltage_in_v(self.field)

    @cached_property
    def effective_length_m(self) -> Reals:
        return np.abs(self.response.voltage_in_v(_ONE_VOLT_A_METRE))  # (W10)

    @property
    def gain_dbi(self) -> Reals:
        # A monopole has half of its dipole's h and Z, and twice its gain.
        height = self.wire.images * self.wire.kappa_per_m * self.effective_length_m
        return decibels(R0_OHM * height**2 / self.impedance_ohm.real)  # (W11)

    @property
    def antenna_factor_db(self) -> Reals:
        current_a = self.response.current_in_a(self._at_the_feed_ohm, _ONE_VOLT_A_METRE)
        return -2 * decibels(np.abs(current_a * self.load_ohm))  # (W12)

    @property
    def swr(self) -> Reals:
        return standing_wave_ratio(self.matched_ohm, self.z0_ohm)

    @property
    def driven_along_a(self) -> Complexes:
        """The current at each position that the voltage drives, in the converged model."""
        return self._spread[0] * self.voltage_v / self.impedance_ohm

    @property
    def received_along_a(self) -> Complexes:
        """The current at each position that the field drives, in the converged model."""
        for_one_ampere, if_open_a = self._spread
        return if_open_a + for_one_ampere * self.current_a  # (W13)

    @cached_property
    def _spread(self) -> tuple[Complexes, Complexes]:
        positions_m = np.broadcast_to(self.position_m, self.shape)
        return along.spread(self.wire, positions_m, self.field, self._progress, along.SPLITS)

    @property
    def paper_terms(self) -> tuple[Complexes, Complexes, Complexes]:
        """B, d1 and d2, for the paper's model in a constant field."""
        return _first_order.conductance_form(self.response, self.load_ohm)

    def current_cautions(self, load_ohm: Complexes | None = None) -> _validity.Flags:
        """Flag where the current in this load is in doubt. By default it is the problem's load."""
        if self.wire.model == "converged":
            return _validity.none_raised(self.shape)
        load_ohm = self.load_ohm if load_ohm is None else load_ohm
        return _validity.current_flags(self.response, load_ohm, self.field)

    def impedance_cautions(self) -> _validity.Flags:
        """Flag where the impedance is in doubt."""
        if self.wire.model == "converged":
            return _validity.none_raised(self.shape)
        return _validity.impedance_flags(self.response)

"""One resource's submissions for a day: what they added up to at each moment, and how each was judged."""

from bisect import bisect_right
from collections.abc import Iterable
from datetime import date

from models.decisions import Decision, Judgement, Lock
from models.facts import Commitment, OfferRow
from models.hours import ALWAYS, Instant
from models.offers import Offer
from services.rules.fleet import Unit
from services.rules.layers import Layers, Step
from services.rules.offers import Offers, Schedules


class Book:
    """Only the replay writes to a book. Afterwards views of the day share it.

    No decision looks behind the day-ahead close, so rows before it are laid in place and history starts there.
    """

    def __init__(
        self, unit: Unit, carried: Iterable[OfferRow], commitments: list[tuple[Instant, Commitment]], cap: float
    ) -> None:
        self.unit = unit
        self.commitments = commitments  # each with the time at which it was decided
        self.carried = {(row.configuration or "", row.schedule): row for row in carried}
        self.layers: Schedules = {}
        self.hours = len(unit.limits)
        self.switched = self.hours
        self.judgements: list[Judgement] = []
        self.exceptions: list[int] = []  # the positions in `judgements` of rows that were not simply accepted
        self.decisions: list[Decision] = []
        self.elections: list[tuple[date, bool]] = []  # the day from which each accepted one holds, and whether in
        self.locks: tuple[int, dict[int, Lock]] = 0, {}  # during the replay: the commitments known, and what they lock
        self.handed: dict[tuple[str, str, int], OfferRow] | None = None  # its daily values, once asked for
        self._cap = cap
        self._times: list[Instant] = []
        self._history: list[Offers] = []
        if unit.resource.capacity_resource:
            for (configuration, schedule), row in self.carried.items():
                self.layers.setdefault(configuration, {})[schedule] = Layers(self.hours, row.offer)

    def close(self) -> None:
        """The day-ahead market closes."""
        self._keep(ALWAYS)

    def at(self, time: Instant) -> Offers:
        """The offers as they stood at a time, or at the close for a time before it."""
        return self._history[bisect_right(self._times, time) - 1]

    def deciding(self) -> dict[int, Layers]:
        """The schedules of the configuration that decides (R9), as they stand."""
        return self.layers.get(Offers(self.unit, self.layers, self.switched, self._cap).configuration, {})

    def layers_of(self, configuration: str, schedule: int) -> Layers:
        """The schedule as it stands, or a blank one."""
        schedules = self.layers.get(configuration)
        return (schedules and schedules.get(schedule)) or Layers(self.hours)

    def take(self, time: Instant, schedule: int, plan: dict[str, list[Step]], daily: Offer | None) -> None:
        """Lay a row's steps over each configuration that it is for."""
        closed = bool(self._history)
        if closed:
            self.layers = {name: schedules.copy() for name, schedules in self.layers.items()}
        for configuration, steps in plan.items():
            layers = self.layers_of(configuration, schedule)
            if closed:
                layers = layers.copy()
            layers.take(steps, daily)
            self.layers.setdefault(configuration, {})[schedule] = layers
        if closed:
            self._keep(time)

    def switch_to_cost(self, time: Instant, hour: int) -> None:
        self.switched = min(self.switched, hour)
        if self._history:
            self._keep(time)

    def opted_in(self, day: date) -> bool:
        """R19: the election that took effect last holds, and of two on one day the one entered last."""
        opted_in, since = self.unit.resource.opted_in, date.min
        for effective, election in self.elections:
            if since <= effective <= day:
                opted_in, since = election, effective
        return opted_in or not self.unit.generates

    def _keep(self, time: Instant) -> None:
        self._times.append(time)
        self._history.append(Offers(self.unit, self.layers, self.switched, self._cap))

"""R1: a day's timed facts, sorted for each resource into the order in which they are replayed."""

from bisect import bisect_right
from collections import defaultdict
from datetime import date
from enum import IntEnum
from typing import NamedTuple

from models.facts import Approval, Commitment, Facts, OfferRow, Submission
from models.hours import ALWAYS, Instant, day_of
from models.register import out_of_service
from services.rules.book import Terms
from services.rules.operating_day.commitments import decided_at


class Ruling(NamedTuple):
    """An approval or a denial, with the row that it names."""

    approval: Approval
    row: OfferRow


class Turn(IntEnum):
    """R1: the order of the tables at one instant."""

    OFFERS = 1
    ELECTIONS = 2
    ANCILLARY = 3
    APPROVALS = 4


class Event(NamedTuple):
    """The first three fields are unique together, so events sort by them."""

    time: Instant
    turn: Turn
    number: int  # of the row in its table
    fact: Submission | Ruling


class Events:
    """Lists are never changed in place, so a later set of events can share those that it does not add to."""

    def __init__(self) -> None:
        self.submissions: dict[str, list[Event]] = {}
        self.commitments: dict[str, list[Commitment]] = {}
        self.orphans: list[Approval] = []  # that name no row at all
        self.added_to: set[str] = set()  # the resources that got any from the latest facts

    def plus(self, known: Facts, more: Facts, day: date) -> "Events":
        """These events, which came from `known`, with those of `more`."""
        found: dict[str, list[Event]] = defaultdict(list)
        turn = Turn.OFFERS  # looked up once for tens of thousands of rows
        for number, row in enumerate(more.offers, len(known.offers)):
            if row.day == day:
                time = ALWAYS if row.submitted_at is None else row.submitted_at
                found[row.resource].append(Event(time=time, turn=turn, number=number, fact=row))
        idle = out_of_service(known.resources + more.resources, day) if more.elections else set()
        for number, election in enumerate(more.elections, len(known.elections)):
            switch = election.election == "switch_to_cost"
            # Opting in or out bears on every day on which its resource is in service.
            if day_of(election.effective) == day if switch else election.resource not in idle:
                found[election.resource].append(
                    Event(time=election.submitted_at, turn=Turn.ELECTIONS, number=number, fact=election)
                )
        for number, offer in enumerate(more.ancillary, len(known.ancillary)):
            if offer.day == day:
                found[offer.resource].append(
                    Event(time=offer.submitted_at, turn=Turn.ANCILLARY, number=number, fact=offer)
                )
        later = Events()
        later.orphans = self.orphans.copy()
        requests = _named_rows(known.offers + more.offers, more.approvals)
        for number, approval in enumerate(more.approvals, len(known.approvals)):
            request = requests.get(approval.offer_id or approval.ref)
            if request is None:
                later.orphans.append(approval)
            elif request.day == day:
                ruling = Ruling(approval=approval, row=request)
                found[request.resource].append(
                    Event(time=approval.decided_at, turn=Turn.APPROVALS, number=number, fact=ruling)
                )
        later.submissions = self.submissions | {
            name: sorted(self.submissions.get(name, []) + events) for name, events in found.items()
        }
        committed: dict[str, list[Commitment]] = defaultdict(list)
        for commitment in more.commitments:
            committed[commitment.resource].append(commitment)
        later.commitments = self.commitments | {
            name: self.commitments.get(name, []) + rows for name, rows in committed.items()
        }
        later.added_to = found.keys() | committed.keys()
        return later

    def awaits(self, rows: list[OfferRow]) -> bool:
        """Whether a decision that named no row names one of these."""
        return bool(self.orphans and _named_rows(rows, self.orphans))

    def between(self, after: Instant, until: Instant, terms: Terms) -> set[str]:
        """The resources to which something happened in a span of time."""
        names = set()
        for name, events in self.submissions.items():
            if (
                events[-1].time > after
                and events[bisect_right(events, after, key=lambda each: each.time)].time <= until
            ):
                names.add(name)
        for name, rows in self.commitments.items():
            if any(after < decided_at(row, terms.hours, terms.windows.results) <= until for row in rows):
                names.add(name)
        return names


def _named_rows(rows: list[OfferRow], approvals: list[Approval]) -> dict[int | str, OfferRow]:
    if not approvals:
        return {}
    ids = {approval.offer_id for approval in approvals if approval.offer_id}
    refs = {approval.ref for approval in approvals if not approval.offer_id}
    named: dict[int | str, OfferRow] = {row.id: row for row in rows if row.id in ids} if ids else {}
    return named | ({row.ref: row for row in rows if row.ref and row.ref in refs} if refs else {})

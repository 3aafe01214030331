"""A day's timed facts, sorted for each resource into the order in which they are replayed (R1)."""

from bisect import bisect_left
from datetime import date
from typing import NamedTuple

from models.facts import AncillaryOffer, Approval, Commitment, Election, Facts, OfferRow
from models.hours import ALWAYS, Instant, day_of
from services.rules.commitments import decided_at


class Ruling(NamedTuple):
    """An approval or a denial, with the row that it names."""

    approval: Approval
    row: OfferRow


Event = tuple[Instant, int, int, OfferRow | Election | AncillaryOffer | Ruling]
"""Time, table and position in the table, which together are unique and give the order; then the fact."""

OFFERS, ELECTIONS, ANCILLARY, RULINGS = range(4)


class Events:
    """Lists are never changed in place, so a later set of events can share those that it does not add to."""

    def __init__(self) -> None:
        self.submissions: dict[str, list[Event]] = {}
        self.commitments: dict[str, list[Commitment]] = {}
        self.orphans: list[Approval] = []  # that name no row at all

    def plus(self, known: Facts, more: Facts, day: date) -> tuple["Events", set[str]]:
        """These events, which came from `known`, with those of `more`; and the resources that got any."""
        found: dict[str, list[Event]] = {}
        for at, row in enumerate(more.offers, len(known.offers)):
            if row.day == day:
                time = ALWAYS if row.submitted_at is None else row.submitted_at
                found.setdefault(row.resource, []).append((time, OFFERS, at, row))
        for at, election in enumerate(more.elections, len(known.elections)):
            if election.election != "switch_to_cost" or day_of(election.effective) == day:
                found.setdefault(election.resource, []).append((election.submitted_at, ELECTIONS, at, election))
        for at, offer in enumerate(more.ancillary, len(known.ancillary)):
            if offer.day == day:
                found.setdefault(offer.resource, []).append((offer.submitted_at, ANCILLARY, at, offer))
        later = Events()
        later.orphans = self.orphans.copy()
        requests = _named_rows(known.offers + more.offers, more.approvals)
        for at, approval in enumerate(more.approvals, len(known.approvals)):
            request = requests.get(approval.offer_id or approval.ref)
            if request is None:
                later.orphans.append(approval)
            elif request.day == day:
                ruling = Ruling(approval, request)
                found.setdefault(request.resource, []).append((approval.decided_at, RULINGS, at, ruling))
        later.submissions = self.submissions | {
            name: sorted(self.submissions.get(name, []) + events) for name, events in found.items()
        }
        committed: dict[str, list[Commitment]] = {}
        for commitment in more.commitments:
            committed.setdefault(commitment.resource, []).append(commitment)
        later.commitments = self.commitments | {
            name: self.commitments.get(name, []) + rows for name, rows in committed.items()
        }
        return later, found.keys() | committed.keys()

    def awaits(self, rows: list[OfferRow]) -> bool:
        """Whether a decision that named no row names one of these."""
        return bool(self.orphans and _named_rows(rows, self.orphans))

    def between(self, after: Instant, until: Instant, hours: range, results: Instant) -> set[str]:
        """The resources to which something happened in a span of time."""
        names = set()
        for name, events in self.submissions.items():
            if events[-1][0] > after and events[bisect_left(events, (after + 1,))][0] <= until:
                names.add(name)
        for name, rows in self.commitments.items():
            if any(after < decided_at(row, hours, results) <= until for row in rows):
                names.add(name)
        return names


def _named_rows(rows: list[OfferRow], approvals: list[Approval]) -> dict[int | str, OfferRow]:
    if not approvals:
        return {}
    ids = {approval.offer_id for approval in approvals if approval.offer_id}
    refs = {approval.ref for approval in approvals if not approval.offer_id}
    named: dict[int | str, OfferRow] = {row.id: row for row in rows if row.id in ids} if ids else {}
    return named | ({row.ref: row for row in rows if row.ref and row.ref in refs} if refs else {})

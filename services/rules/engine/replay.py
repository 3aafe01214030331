"""R1: replaying a day's submissions in time order, for every resource or for a few."""

from collections import defaultdict
from dataclasses import replace

from models.decisions import Carried, Decided
from models.facts import Election, OfferRow
from models.hours import ALWAYS, NEVER, Instant
from models.schedules import COST
from services.rules.book import Judged
from services.rules.engine.events import Event, Events, Ruling
from services.rules.engine.ledger import Ledger
from services.rules.engine.state import DayState, RememberingBook
from services.rules.offers.usable import Offers
from services.rules.operating_day.commitments import decided_at
from services.rules.submissions.ancillary import judge_ancillary
from services.rules.submissions.dual_fuel import requested_hours, rule_on
from services.rules.submissions.elections import judge_election
from services.rules.submissions.offer_rows import judge_offer
from services.rules.submissions.switch_to_cost import judge_switch


def replay(state: DayState, events: Events, carried: Carried, names: set[str], as_of: Instant) -> None:
    """Write new ledgers for `names`. Other resources' ledgers, where there are any, are complete already."""
    terms = state.terms
    carried_rows: dict[str, list[OfferRow]] = defaultdict(list)
    for row in carried.offers:
        carried_rows[row.resource].append(row)
    after_close: list[tuple[Event, RememberingBook]] = []
    # Before the close no resource's rows bear on another's, so each is replayed in one go.
    for name in filter(names.__contains__, state.fleet):
        commitments = [
            Decided(at=at, row=commitment)
            for commitment in events.commitments.get(name, ())
            if (at := decided_at(commitment, terms.hours, terms.windows.results)) <= as_of
        ]
        state.ledgers[name] = Ledger(terms, state.fleet[name], carried_rows[name], commitments)
        book = state.book(name)
        for event in events.submissions.get(name, ()):
            if event.time > as_of:
                break
            if event.time < terms.windows.close:
                _play(state, book, event)
            else:
                after_close.append((event, book))
        state.tester.note_close(book.offers_at(ALWAYS))
    # Afterwards they do: a lock's length follows from a start's test, and that from everyone's cost offers.
    for event, book in sorted(after_close):
        state.tester.settled_by = event.time - 1
        _play(state, book, event)
    state.tester.settled_by = NEVER


def _play(state: DayState, book: RememberingBook, event: Event) -> None:
    fact, ledger = event.fact, book.ledger
    if isinstance(fact, OfferRow):
        judged = judge_offer(book, fact, event.time)
    elif isinstance(fact, Ruling):
        return _play_ruling(state, book, fact)
    elif not isinstance(fact, Election):
        judged = Judged(judgement=judge_ancillary(book, fact))
    elif fact.election == "switch_to_cost":
        judged = judge_switch(book, fact)
    else:
        judged = Judged(judgement=judge_election(book, fact))
        if judged.judgement.outcome == "accepted":
            ledger.elections.append(fact)
    if judged.judgement.outcome != "accepted":
        ledger.exceptions.append(len(ledger.judgements))
    ledger.judgements.append(judged.judgement)
    if judged.offers:
        _put_in_force(state, ledger, judged.offers, event.time, fact if isinstance(fact, OfferRow) else None)
    return None


def _play_ruling(state: DayState, book: RememberingBook, ruling: Ruling) -> None:
    ledger = book.ledger
    index = next((index for index in ledger.exceptions if ledger.judgements[index].row is ruling.row), None)
    ruled = rule_on(book, ruling.approval, ruling.row, None if index is None else ledger.judgements[index])
    ledger.decisions.append(ruled.decision)
    if index is not None and ruled.request:
        ledger.judgements[index] = ruled.request
    if ruled.offers:
        _put_in_force(state, ledger, ruled.offers, ruling.approval.decided_at, ruling.row)


def _put_in_force(state: DayState, ledger: Ledger, offers: Offers, time: Instant, row: OfferRow | None) -> None:
    ledger.record(offers, time)
    if time >= state.terms.windows.close and row and row.schedule in COST:
        state.tester.note_update(offers, time, requested_hours(state.terms.hours, row, ALWAYS))


def replayed_for(earlier: DayState, events: Events, carried: Carried, names: set[str], as_of: Instant) -> DayState:
    """A state like `earlier`, in which only `names` have different facts. All that still holds is kept."""
    # Copied before the tests are looked at, so that every test behind what is kept is among those checked.
    answers = earlier.answers.copy()
    while True:
        state = replace(
            earlier,
            tester=earlier.tester.without(names),
            ledgers=earlier.ledgers.copy(),
            answers={(name, question): answer for (name, question), answer in answers.items() if name not in names},
        )
        replay(state, events, carried, names, as_of)
        others = state.tester.changed_since(earlier.tester, names) - names
        if not others:
            return state
        names = names | others

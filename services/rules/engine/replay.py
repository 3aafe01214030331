"""R1: replaying a day's submissions in time order, for every resource or for a few."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from operator import attrgetter

from models.decisions import Carried, Decided, Judgement
from models.facts import Election, OfferRow
from models.hours import ALWAYS, NEVER, Instant, ceil_hour
from models.rule_sets import RuleSet
from models.schedules import COST
from services.rules.book import Judged
from services.rules.engine.events import Event, Events, Ruling
from services.rules.engine.ledger import Ledger
from services.rules.engine.state import DayState, RememberingBook
from services.rules.offers.usable import Offers
from services.rules.operating_day.commitments import decided_at
from services.rules.submissions.ancillary import judge_ancillary
from services.rules.submissions.dual_fuel import rule_on
from services.rules.submissions.elections import judge_election
from services.rules.submissions.offer_rows import judge_offer
from services.rules.submissions.switch_to_cost import judge_switch
from services.rules.submissions.update import positions_of

_TIME = attrgetter("time")


def replay(
    state: DayState,
    events: Events,
    carried: Carried,
    names: set[str],
    as_of: Instant,
    closed: Mapping[str, Ledger] | None = None,
) -> None:
    """Write new ledgers for `names`. Other resources' ledgers, where there are any, are complete already.

    `closed` has those that are written as far as the day-ahead close, and that the tester has heard of.
    """
    terms = state.terms
    carried_rows: dict[str, list[OfferRow]] = defaultdict(list)
    for row in carried.offers:
        carried_rows[row.resource].append(row)
    after_close: list[tuple[Event, RememberingBook]] = []
    # Before the close no resource's rows bear on another's, so each is replayed in one go.
    for name in filter(names.__contains__, state.fleet):
        submitted = events.submissions.get(name, [])
        known = submitted[: bisect_right(submitted, as_of, key=_TIME)]
        close = bisect_left(known, terms.windows.close, key=_TIME)
        if closed and name in closed:
            state.ledgers[name] = closed[name]
        else:
            commitments = [
                Decided(at=at, row=commitment)
                for commitment in events.commitments.get(name, ())
                if (at := decided_at(commitment, terms.hours, terms.windows.results)) <= as_of
            ]
            state.ledgers[name] = Ledger(terms, state.fleet[name], carried_rows[name], commitments)
            book = state.book(name)
            for series in _in_series(known[:close]):
                _play_series(state, book, series)
            state.tester.note_close(book.offers_at(ALWAYS))
        if known[close:]:
            state.ledgers[name] = state.ledgers[name].continued()
            book = state.book(name)
            after_close += [(event, book) for event in known[close:]]
    # Afterwards they do: a lock's length follows from a start's test, and that from everyone's cost offers.
    for event, book in sorted(after_close):
        state.tester.settled_by = event.time - 1
        _play(state, book, event)
    state.tester.settled_by = NEVER


def _in_series(events: list[Event]) -> Iterator[list[Event]]:
    """Most of a day's rows come as a series: one schedule's hourly rows, in the order of their hours."""
    series: list[Event] = []
    last = None
    for event in events:
        row = event.fact if isinstance(event.fact, OfferRow) else None
        if series and not (row and last and _continues(row, last)):
            yield series
            series = []
        series.append(event)
        last = row
    if series:
        yield series


def _continues(row: OfferRow, last: OfferRow) -> bool:
    if row.start is None or last.end is None or row.start < ceil_hour(last.end):
        return False
    return row.schedule == last.schedule and row.configuration == last.configuration


def _play_series(state: DayState, book: RememberingBook, series: list[Event]) -> None:
    """Before the close the rules look at each hour alone, so if they pass the series as one row, they pass each row."""
    if len(series) > 1:
        rows = [event.fact for event in series if isinstance(event.fact, OfferRow)]
        judged = judge_offer(book, rows, series[-1].time)
        if judged.offers and not judged.judgement.flags:
            book.ledger.judgements += [Judgement(row=row, outcome="accepted") for row in rows]
            book.ledger.record(judged.offers, series[-1].time)
            return
    for event in series:
        _play(state, book, event)


def _play(state: DayState, book: RememberingBook, event: Event) -> None:
    fact, ledger = event.fact, book.ledger
    if isinstance(fact, OfferRow):
        judged = judge_offer(book, [fact], event.time)
    elif isinstance(fact, Ruling):
        return _play_ruling(state, book, fact)
    elif not isinstance(fact, Election):
        judged = Judged(judgement=judge_ancillary(book, fact))
        if judged.judgement.outcome == "accepted":
            ledger.ancillary.append(fact)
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
    derated = offers.derates or ledger.history[-1].derates
    ledger.record(offers, time)
    if time >= state.terms.windows.close and row and (row.schedule in COST or derated):
        state.tester.note_update(offers, time, positions_of(row, state.terms.hours))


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


def replayed_under(
    rules: RuleSet, other: DayState, events: Events, carried: Carried, afresh: set[str], as_of: Instant
) -> DayState:
    """The same day under another rule set, in which only the resources `afresh` are handed something different.

    A rule set bears on nothing before the close, nor on a test of given offers, so those are kept.
    """
    names = set(other.fleet)
    state = replace(
        other,
        terms=other.terms._replace(rules=rules),
        runs=carried.runs,
        tester=other.tester.without(names),
        ledgers={},
        answers={},
    )
    closed = {name: ledger.at_close or ledger for name, ledger in other.ledgers.items() if name not in afresh}
    replay(state, events, carried, names, as_of, closed)
    return state

"""Replaying a day's submissions in time order, for every resource or for a few."""

from dataclasses import replace

from models.decisions import Carried, Judgement
from models.facts import Election, OfferRow
from models.hours import NEVER, Instant
from services.rules.approvals import decide
from services.rules.before_close import laid_unopposed
from services.rules.book import Book
from services.rules.commitments import decided_at
from services.rules.elections import judge_ancillary, judge_election
from services.rules.events import Event, Events, Ruling
from services.rules.market import Market
from services.rules.submissions import judge_offer

_ACCEPTED = ("accepted", *Judgement._field_defaults.values())


def replay(market: Market, events: Events, carried: Carried, names: set[str], as_of: Instant) -> None:
    """Write new books for `names`. Other resources' books, where there are any, are complete already."""
    carried_rows: dict[str, list[OfferRow]] = {}
    for row in carried.offers:
        if row.resource in names:
            carried_rows.setdefault(row.resource, []).append(row)
    hours, windows = market.hours, market.windows
    close, most_points = windows.close, market.settings.max_curve_points
    after_close: list[tuple[Event, Book]] = []
    # Before the close no resource's rows bear on another's, so each book is written in one go.
    for name, unit in market.fleet.items():
        if name not in names:
            continue
        timed = ((decided_at(row, hours, windows.results), row) for row in events.commitments.get(name, ()))
        known = [each for each in timed if each[0] <= as_of]
        book = market.books[name] = Book(unit, carried_rows.get(name, ()), known, market.settings.offer_cap)
        for event in events.submissions.get(name, ()):
            time, _, _, fact = event
            if time > as_of:
                break
            if time >= close:
                after_close.append((event, book))
            elif type(fact) is OfferRow and laid_unopposed(book, fact, hours, most_points):
                book.judgements.append(tuple.__new__(Judgement, (fact, *_ACCEPTED)))
            else:
                _play(market, book, event)
        book.close()
        market.tester.closed(name, book.at(close))
    # Afterwards they do: a lock's length follows from a start's test, and that from everyone's cost offers.
    after_close.sort()
    for event, book in after_close:
        market.tester.settled_by = event[0] - 1
        _play(market, book, event)
    market.tester.settled_by = NEVER


def _play(market: Market, book: Book, event: Event) -> None:
    time, _, _, fact = event
    if isinstance(fact, OfferRow):
        judgement = judge_offer(market, book, fact, time)
    elif isinstance(fact, Ruling):
        decide(market, book, *fact)
        return
    elif isinstance(fact, Election):
        judgement = judge_election(market, book, fact)
    else:
        judgement = judge_ancillary(market, book, fact)
    if judgement.outcome != "accepted":
        book.exceptions.append(len(book.judgements))
    book.judgements.append(judgement)


def replayed_for(earlier: Market, events: Events, carried: Carried, names: set[str], as_of: Instant) -> Market:
    """A market like `earlier`, in which only `names` have different facts. All that still holds is kept."""
    # Copied before the tests are looked at, so that every test behind what is kept is among those checked.
    choices, statuses = earlier.choices.copy(), earlier.statuses.copy()
    while True:
        market = replace(
            earlier,
            tester=earlier.tester.without(names),
            books=earlier.books.copy(),
            choices={key: choice for key, choice in choices.items() if key[0] not in names},
            statuses={name: hours for name, hours in statuses.items() if name not in names},
        )
        replay(market, events, carried, names, as_of)
        others = market.tester.changed_since(earlier.tester, names) - names
        if not others:
            return market
        names = names | others

"""What a replayed day hands to the next: daily offers (R3), and minimum run times that cross midnight (R14)."""

from collections.abc import Iterable, Iterator
from datetime import date

from models.decisions import Carried
from models.facts import Commitment, OfferRow
from models.hours import NEVER, Instant
from services.rules.book import Book
from services.rules.capping import min_run_end
from services.rules.layers import BLANK
from services.rules.market import Market


def running_at_midnight(rows: list[Commitment], hours: range) -> set[str]:
    """The resources that got a real-time row in the day, and are committed in its last hour."""
    last_hour = {row.resource for row in rows if row.start < hours.stop and (row.end or 0) > hours[-1]}
    return last_hour & {row.resource for row in rows if row.kind == "RT" and hours.start <= row.start < hours.stop}


def _daily_rows(book: Book, day: date) -> dict[tuple[str, str, int], OfferRow]:
    if book.handed is None:
        resource = book.unit.resource
        # An energy-only resource's values never apply later. They are kept only to notice a changed start cost.
        kept = resource.capacity_resource or resource.startup_election == "price"
        sent = any(isinstance(each.row, OfferRow) and each.row.start is None for each in book.judgements)
        book.handed = {
            (resource.resource, name, schedule): OfferRow(
                day, resource.resource, schedule, layers.daily, configuration=name or None
            )
            for name, schedules in (book.layers.items() if kept and sent else ())
            for schedule, layers in schedules.items()
            if layers.daily is not BLANK
        }
    return book.handed


def _runs(market: Market, names: Iterable[str]) -> Iterator[tuple[str, Instant, Instant]]:
    for name in names:
        book = market.books[name]
        for spell in market.spells(book, NEVER):
            if spell.kind in ("start", "call_on") and spell.start in market.hours:
                yield name, spell.start, min_run_end(market, book, spell)


def handed_on(market: Market, carried: Carried, commitments: list[Commitment], known_by: Instant | None) -> Carried:
    offers = {(row.resource, row.configuration or "", row.schedule): row for row in carried.offers}
    for book in market.books.values():
        offers.update(_daily_rows(book, market.day))
    running = sorted(running_at_midnight(commitments, market.hours) & market.books.keys())
    runs = (run for run in (*carried.runs, *_runs(market, running)) if run[2] > market.hours.stop)
    return Carried(tuple(offers.values()), tuple(runs), known_by)


def differently_carried(before: Carried, after: Carried) -> set[str]:
    offers = set() if before.offers == after.offers else set(before.offers) ^ set(after.offers)
    return {row.resource for row in offers} | {run[0] for run in set(before.runs) ^ set(after.runs)}

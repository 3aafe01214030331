"""Small facts, and a way to compare two views of a day."""

import sqlite3
from contextlib import closing
from datetime import date

from models.facts import Facts, OfferRow, Resource
from models.offers import Offer
from services.reports import REPORTS
from tests.stores import at

DAY = date(2026, 7, 15)


def offer(price=30.0, day=DAY, resource="A", schedule=99, sent=None, start=None, end=None, ref=None):
    terms = Offer(mw=(100.0,), price=(price,), eco_min=50.0, eco_max=100.0)
    times = [time and at(time) for time in (sent, start, end)]
    return OfferRow(day, resource, schedule, terms, *times, ref=ref)


def one_day(day=DAY, price=30.0, **resource):
    offers = [offer(price, day), offer(20.0, day, schedule=1)]
    return Facts(resources=[Resource("A", **{"opted_in": True} | resource)], offers=offers)


def reports(view, names=("selection", "status", "offer", "tps", "submissions")):
    return {name: [tuple(row) for row in REPORTS[name](view).rows] for name in names}


def price_in_force(view, hour=12):
    return view.offers("A").hourly(99)[hour].price[0]


def by_other_means(store, *statements):
    """Change a store as its owner could, with the triggers out of the way."""
    if store.path:
        with closing(sqlite3.connect(store.path, isolation_level=None)) as connection:
            for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
                connection.execute(f"DROP TRIGGER {name}")
            for statement in statements:
                connection.execute(statement)
    else:
        with store.database.writing() as connection:
            for statement in ("SET LOCAL session_replication_role = replica", *statements):
                connection.exec_driver_sql(statement)

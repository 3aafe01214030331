"""Small days to review, on top of the rules' own builders. Times are hours from midnight."""

from models.facts import Facts, InitialState, Meter, NodePrice
from models.rule_sets import rule_set
from services.days import CaseDays
from services.reports import over_period
from services.review.period import Period
from tests.services.rules import making
from tests.services.rules.making import DAY, commit, fails, t, unit

_MORE = {Meter: "meter", NodePrice: "prices", InitialState: "initial_state"}


def facts_of(*rows):
    rows = [each for row in rows for each in (row if isinstance(row, list) else [row])]
    more = Facts(**{name: [row for row in rows if type(row) is kind] for kind, name in _MORE.items()})
    return making.facts_of(*(row for row in rows if type(row) not in _MORE)) + more


def meter(start, end, da=None, rt=100, lmp=25, name="U", **fields):
    fields = {"da_lmp": lmp if da else None, "rt_lmp": lmp} | fields
    return Meter(name, t(start), t(end), da_mw=da, rt_mw=rt, **fields)


def period_of(*rows, rules="package-b", first=DAY, last=None, as_of=None):
    return Period(CaseDays(facts_of(*rows)), first, last or first, rule_set(rules), t(as_of))


def report(name, *rows, **options):
    return over_period(name, period_of(*rows, **options)).records()


def crossing(name="U", **fields):
    """Cheaper than cost at its minimum, and $20 dearer from 50 to 100 MW."""
    return making.offers({99: {50: 18, 100: 50}, 79: {50: 18, 100: 50}, 1: {50: 20, 100: 30}}, name=name, **fields)


def plant(name):
    return [
        *(unit(name, owner=name), *crossing(name), fails("DA", name=name), commit("RT", 6, 7, name=name)),
        meter(6, 7, lmp=-10, name=name),
    ]

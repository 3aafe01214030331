"""What the market rules make of an import's submissions."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import lru_cache, partial

from sqlalchemy import Connection

from models.decisions import Judgement
from models.facts import Facts, OfferRow
from models.hours import day_of
from models.progress import Progress
from models.rule_sets import RuleSet
from services.rules import evaluate, hand_on
from services.store.imports.plan import Plan
from services.store.views.carry_cache import CarryCache
from services.store.views.day_facts import load_day
from services.store.views.scope import Scope


def _days(new: Facts) -> list[date]:
    days = {row.day for row in new.offers} | {row.day for row in new.ancillary}
    days |= {day_of(row.effective) for row in new.elections if row.election == "switch_to_cost"}
    return sorted(days or {day_of(row.effective) for row in new.elections[:1]})  # opting in or out is judged on any day


def _of_note(judgements: Iterable[Judgement], plan: Plan) -> list[Judgement]:
    others = {*plan.new.elections, *plan.new.ancillary}
    found = [
        judgement
        for judgement in judgements
        if judgement.outcome in ("refused", "needs_approval")
        and (
            judgement.row.id >= plan.first_offer_id if isinstance(judgement.row, OfferRow) else judgement.row in others
        )
    ]
    return sorted(found, key=lambda judgement: (judgement.row.file, judgement.row.line))


def judge(
    connection: Connection,
    carry_cache: CarryCache,
    plan: Plan,
    rules: RuleSet,
    scope: Scope,
    stored: bool,
    progress: Progress,
) -> list[Judgement]:
    """The plan's submissions that are refused or wait for approval, whether it has been `stored` or not."""
    offers = defaultdict(list)
    for number, row in enumerate([] if stored else plan.new.offers, plan.first_offer_id):
        offers[row.day].append((number, row))
    found: dict[object, Judgement] = {}
    days = _days(plan.new)
    carried = None
    load = lru_cache(maxsize=1)(partial(load_day, connection, scope=scope))  # each day is wanted again for the next
    for done, day in enumerate(days):
        progress(done / len(days), f"Applying the market rules to {day}")
        if stored or carried is None:
            carried = carry_cache.into(connection, day, rules, scope, load=load)
        facts = load(day)
        if not stored:
            facts += replace(plan.new, offers=[row._replace(id=number) for number, row in offers.pop(day, [])])
        for judgement in _of_note(evaluate(facts, day, rules, None, carried).exceptions, plan):
            found.setdefault(judgement.row, judgement)
        if not stored and day != days[-1]:
            carried = hand_on(facts, day, rules, carried)
    return list(found.values())

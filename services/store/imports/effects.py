"""What an import would do to the days that the store has already."""

from dataclasses import replace
from datetime import date

from sqlalchemy import Connection

from models.audit import Days
from models.facts import Facts
from models.register import is_undated
from models.rule_sets import RuleSet
from services.day_changes import DayChanges, compare_days
from services.rules import OperatingDay, evaluate
from services.store.imports.plan import Plan
from services.store.views.carry_cache import CarryCache
from services.store.views.day_facts import load_day
from services.store.views.days_reached import days_of, most_telling
from services.store.views.scope import Scope, offer_days
from services.store.views.standing_data import STANDING_KEYS


def _reached(plan: Plan) -> list[Days]:
    spans = [Days(first=each.first_day, last=each.last_day or date.max) for each in plan.replacements]
    alerts = days_of(Facts(conditions=plan.new.conditions))
    return list({*spans, *filter(None, (days_of(plan.new), alerts))})


def _with_plan(facts: Facts, plan: Plan, day: date) -> Facts:
    elsewhere = {
        each.new
        for each in plan.replacements
        if each.table in STANDING_KEYS
        and is_undated(each.new)
        and not each.first_day <= day <= (each.last_day or date.max)
    }
    offers = [
        row._replace(id=number) for number, row in enumerate(plan.new.offers, plan.first_offer_id) if row.day == day
    ]
    added, tables = replace(plan.new, offers=offers).tables(), {}
    for name, rows in facts.tables().items():
        gone = {row.fact for row in plan.withdrawn.get(name, ())}
        tables[name] = [row for row in rows if row not in gone] + [row for row in added[name] if row not in elsewhere]
    return Facts(**tables)


def effects_of(
    connection: Connection, carry_cache: CarryCache, plan: Plan, rules: RuleSet, scope: Scope, today: date
) -> DayChanges:
    def versions(day: date) -> tuple[OperatingDay, OperatingDay]:
        facts, carried = load_day(connection, day, scope), carry_cache.into(connection, day, rules, scope)
        before = evaluate(facts, day, rules, None, carried)
        return before, evaluate(_with_plan(facts, plan, day), day, rules, None, carried)

    reached = _reached(plan) if plan.bears_from else []
    days = [day for day in offer_days(connection, scope) if any(each.first <= day <= each.last for each in reached)]
    return compare_days(most_telling(days, plan.days, today), versions)

import json
from datetime import timedelta

import pytest

from console.cli import main
from models.facts import Commitment, Facts, Resource
from models.hours import HOUR
from models.rule_sets import rule_set
from services.days import CaseDays
from services.desk import AlreadyDecidedError, Desk
from services.intake import parse_time, read_case
from services.jobs.results import Results
from services.sample import SAMPLE_DAY, sample_facts
from services.shift.events import acknowledge, events_of, still_open
from services.shift.switches import SwitchReader, eve_of
from services.store import NotAllowedError, Store
from tests.places import case

RULES = rule_set("package-b")


def at(time):
    return parse_time(f"2026-07-15 {time}")


@pytest.fixture
def desk_at(tmp_path):
    with Store.open(tmp_path / "s.db", clock=lambda: at("00:00") - 900 * HOUR, operator="jdoe") as store:
        store.import_paths([case("desk-dual-fuel")])
        Desk(store).grant("asmith", "operations")
    opened = []

    def desk_at(time, operator="jdoe"):
        opened.append(Store.open(tmp_path / "s.db", clock=lambda: at(time), operator=operator))
        return opened[-1]

    yield desk_at
    for store in opened:
        store.close()


def about(resource, days, time=None):
    return [each for each in events_of(days, SAMPLE_DAY, RULES, time and at(time)) if each.resource == resource]


def test_a_request_that_still_waits_comes_back_as_urgent_and_is_open_once():
    days = CaseDays(read_case(case("desk-dual-fuel")).facts)
    assert [(each.at, each.priority) for each in about("WAITING", days, "09:44")] == [(at("08:11"), "action")]
    later = about("WAITING", days, "09:45")
    assert [(each.at, each.priority) for each in still_open(later)] == [(at("09:45"), "urgent")]
    assert [each.is_open for each in about("APPROVED", days, "09:45")] == [False]


def test_a_commitment_with_no_offer_is_urgent_while_its_hours_last():
    bare = Facts(resources=[Resource("BARE")], commitments=[Commitment("BARE", "RT", at("10:00"), at("12:00"))])
    days = CaseDays(read_case(case("desk-dual-fuel")).facts + bare)
    (event,) = about("BARE", days, "10:30")
    assert (event.at, event.priority, event.lasting) == (at("10:00"), "urgent", True)
    assert event.text == "BARE is committed with no usable offer in HE 11–12."
    assert not about("BARE", days, "12:00")[0].lasting


def test_the_switches_are_those_that_the_jobs_publish_across_midnight_too():
    tomorrow = SAMPLE_DAY + timedelta(days=1)
    facts = sample_facts(60)
    facts.offers += sample_facts(60, tomorrow).offers
    facts.commitments += [
        Commitment(each.resource, "RT", at("22:00"), at("22:00") + 5 * HOUR) for each in facts.resources[::2]
    ]
    days = CaseDays(facts)
    for day in (SAMPLE_DAY, tomorrow):
        view = days.evaluate(day, RULES)
        results = Results(view, lambda day=day: days.evaluate(day - timedelta(days=1), RULES), 0)
        published = {
            hour: [line for line in results.part(hour, reasons=False).lines if line.switch] for hour in view.hours
        }
        assert SwitchReader().by_hour(view, eve_of(days, day, RULES, None)) == published
        assert any(published.values())


def test_an_acknowledgement_is_made_once_by_someone_who_may_and_counts_from_its_time(desk_at):
    (event,) = about("WAITING", desk_at("09:00"))
    with pytest.raises(NotAllowedError):
        acknowledge(desk_at("09:00", "guest"), [event])
    acknowledge(desk_at("09:01", "asmith"), [event])
    with pytest.raises(AlreadyDecidedError, match="asmith acknowledged it at 15 Jul 09:01"):
        acknowledge(desk_at("09:02"), [event])
    assert about("WAITING", desk_at("09:05"))[0].acknowledgement.operator == "asmith"
    assert about("WAITING", desk_at("09:05"), "09:00")[0].acknowledgement is None


def test_the_report_keeps_an_acknowledged_failure_after_it_has_passed(desk_at, capsys):
    store = desk_at("09:45")
    (overdue,) = (each for each in events_of(store, SAMPLE_DAY, RULES, None) if "Online test" in each.text)
    acknowledge(store, [overdue])
    assert main(["report", "events", "--db", str(store.path), "--as-of", "2026-07-15 23:00", "--format", "json"]) == 0
    rows = json.loads(capsys.readouterr().out)
    assert {"at", "priority", "kind", "resource", "text", "acknowledged_by"} <= rows[0].keys()
    assert [row["at"] for row in rows] == sorted(row["at"] for row in rows)
    assert [(row["priority"], row["acknowledged_by"]) for row in rows if row["kind"] == "job"] == [("urgent", "jdoe")]

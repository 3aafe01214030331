from datetime import date

import pytest

from models.errors import BadInputError
from models.settings import Settings, settings_on
from services.desk import AlreadyDecidedError, RestsOnError
from services.store import NotAllowedError
from tests.services.desk.register.fleet import TODAY, by_day, limit, noon_limit
from tests.stores import at

LONGER = {"min_run_time": "5"}


def grant(desk, kind="temporary", start="2026-07-15 10:00", end="2026-07-18", cells=LONGER, **more):
    return desk.grant_exception("A", kind, cells, at(start), end and at(end), **{"reason": "Tube leak"} | more)


def test_a_three_day_exception_replaces_only_its_own_limits_and_hours(desk):
    done = grant(desk)
    assert done.summary.startswith(
        "A has a temporary exception from 2026-07-15 10:00 EDT through 2026-07-17 (3 days): "
        "minimum run time from 2 h to 5 h."
    )
    assert not done.warnings
    assert by_day(desk.store, noon_limit) == [2, 5, 5, 5, 2]
    view = desk.store.evaluate(TODAY)
    assert [limit(view, "A", hour) for hour in view.hours[9:11]] == [2, 5]
    assert limit(view, "A", view.hours[12], "min_down_time") == 3
    (granted,) = desk.register().exceptions
    assert (granted.row.reason, granted.entry) == ("Tube leak", done.entry.id)


def test_each_kind_has_its_length(desk):
    assert grant(desk, end="2026-08-14", dry_run=True)
    assert grant(desk, "period", end="2027-07-15", dry_run=True)
    for said, terms in {
        "at most 30 days, and this covers 31": {"end": "2026-08-14 01:00"},
        "at most 366 days": {"kind": "period", "end": "2027-08-01"},
        "needs an end": {"end": None},
        "has no end": {"kind": "persistent"},
        "not after it begins": {"end": "2026-07-15 08:00"},
        "Give a reason": {"reason": " "},
        "at least one limit": {"cells": {"min_run_time": ""}},
    }.items():
        with pytest.raises(BadInputError, match=said):
            grant(desk, **terms)
    assert desk.register().exceptions == []


def test_settings_kept_by_the_first_release_still_read():
    settings = settings_on(TODAY)
    kept = {name: value for name, value in settings.to_json().items() if "exception" not in name}
    assert Settings.from_json(kept) == settings


def test_a_persistent_exception_lasts_until_it_is_ended(desk):
    granted = grant(desk, "persistent", end=None).entry
    assert noon_limit(desk.store.evaluate(date(2040, 1, 1))) == 5
    ended = desk.end_exception(desk.register().exceptions[0].number, at("2026-07-17"), "Repaired").entry
    assert by_day(desk.store, noon_limit) == [2, 5, 5, 2, 2]
    with pytest.raises(RestsOnError):
        desk.void(granted.id, "Wrong unit")
    desk.void(ended.id, "Not repaired")
    assert by_day(desk.store, noon_limit) == [2, 5, 5, 5, 5]
    desk.void(granted.id, "Wrong unit")
    assert by_day(desk.store, noon_limit) == [2] * 5


def test_an_ended_exception_stays_under_a_later_one_and_one_to_come_is_called_off(desk):
    grant(desk)
    over = grant(desk, end="2026-07-16", cells={"min_run_time": "4"})
    assert over.warnings[0].startswith("It lies over the temporary exception from 2026-07-15 10:00")
    grant(desk, start="2026-07-18", end="2026-07-19")
    first, _, coming = desk.register().exceptions
    desk.end_exception(first.number, at("2026-07-17"), "Repaired")
    assert "before it began" in desk.end_exception(coming.number, reason="Not needed").summary
    assert by_day(desk.store, noon_limit) == [2, 4, 5, 2, 2]
    with pytest.raises(BadInputError, match="There is no exception"):
        desk.end_exception(coming.number, reason="Again")


def test_doubtful_exceptions_are_warned_of(desk):
    assert grant(desk, cells={"min_run_time": "1", "start_time": "2"}, dry_run=True).warnings == [
        "This does not ease its limit of 2 h on its minimum run time.",
        "It has no limit on its start time, so this sets one rather than easing one.",
    ]
    grant(desk, end="2026-08-10")
    with pytest.raises(BadInputError, match="on record already"):
        grant(desk, end="2026-08-10", reason="Twice")
    assert "this makes 36 days" in grant(desk, start="2026-08-10", end="2026-08-20").warnings[0]


def test_it_waits_for_a_second_person_and_waits_again_when_the_signature_is_voided(desk, colleague, clock):
    proposed = grant(desk)
    assert proposed.summary.startswith("Exception, once a second person countersigns it: A has a temporary")
    with pytest.raises(BadInputError, match="Exception 1 already asks for this"):
        grant(colleague, reason="Also")
    (waiting,) = desk.register().waiting
    assert desk.elections().waiting == []
    assert by_day(desk.store, noon_limit) == [2] * 5
    with pytest.raises(NotAllowedError, match="Exception 1 is your own"):
        desk.countersign(waiting.id)
    before, clock.now = clock.now, clock.now + 600
    signed = colleague.countersign(waiting.id).entry
    assert by_day(desk.store, noon_limit) == [2, 5, 5, 5, 2]
    assert noon_limit(desk.store.evaluate(TODAY, as_of=before)) == 2
    with pytest.raises(AlreadyDecidedError, match="Exception 1 was already countersigned by asmith"):
        desk.reject(waiting.id, "No")
    with pytest.raises(RestsOnError):
        desk.void(proposed.entry.id, "Wrong")
    colleague.void(signed.id, "Signed the wrong one")
    assert desk.register().waiting == [waiting]
    rejected = colleague.reject(waiting.id, "No evidence").entry
    assert by_day(desk.store, noon_limit) == [2] * 5
    assert desk.resource_history("A")[-2].fate == f"decided by entry {rejected.id}"
    assert desk.store.verify().intact


def test_an_exception_in_a_file_waits_too_but_a_bare_span_counts_as_it_did(desk, colleague, tmp_path):
    path = tmp_path / "limits.csv"
    path.write_text(
        "resource,from,to,min_run_time,exception,reason\n"
        "A,2026-07-16 00:00,2026-07-17 00:00,4,,\n"
        "A,2026-07-17 00:00,,5,persistent,Worn rotor\n"
    )
    assert desk.store.import_paths([path]).summary == "1 limit, 1 exception to be countersigned"
    again = desk.store.import_paths([path], again=True)
    assert (again.entry, again.warnings) == (None, [])
    assert by_day(desk.store, noon_limit) == [2, 2, 4, 2, 2]
    colleague.countersign(desk.register().waiting[0].id)
    assert by_day(desk.store, noon_limit) == [2, 2, 4, 5, 5]
    assert desk.store.import_paths([path]).entry is None
    with pytest.raises(NotAllowedError, match="two people"):
        desk.correct_row("limits", 2, {"exception": "temporary", "reason": "Mine"}, "Relabelled")

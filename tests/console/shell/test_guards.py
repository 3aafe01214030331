"""What the role, the past and a silent store do not allow is disabled, and says why."""

import pytest

from services.intake import parse_time
from services.store import ConnectionLostError

ACTIONS = ("Decide the next", "Enter a phoned", "Log a commitment", "Log a release", "Log an alert")
OPERATIONS_ACTIONS = ("Log a switch to cost", "Enter an election", "Enter an override")


def controls(me):
    approvals, elections, jobs = (me.screen(name) for name in ("approvals", "elections", "jobs"))
    dispatching = [*map(me.action, ACTIONS), approvals.decide_button, approvals.phoned_button]
    operating = [*map(me.action, OPERATIONS_ACTIONS), elections.elect_button, elections.override_button]
    return dispatching, [*operating, jobs.run_button]


def refusals(found, why):
    return {(each.isEnabled(), why in each.toolTip()) for each in found}


def silence(me, patch):
    def lost():
        raise ConnectionLostError("The server does not answer.")

    patch.setattr(me.store, "last_entry", lost)
    me.settle()


def test_roles_decide_what_is_enabled(sit):
    admin = sit()
    me = sit(db=admin.store.path, operator="asmith")
    dispatching, operating = controls(me)
    assert refusals(dispatching, "dispatcher role") == {(False, True)}
    assert refusals(operating, "market operations role") == {(False, True)}
    admin.elsewhere("asmith", "operations")
    dispatching, operating = controls(me)
    assert refusals(dispatching, "dispatcher role") == {(False, True)}
    assert all(each.isEnabled() for each in operating)


def test_nothing_is_done_from_the_past(sit):
    me = sit()
    me.session.set_as_of(parse_time("2026-07-15 08:15"))
    dispatching, operating = controls(me)
    assert refusals(dispatching + operating, "earlier time") == {(False, True)}
    assert me.screen("approvals").queue.texts("resource") == ["WAITING", "APPROVED", "DENIED"]
    me.press("Return")
    assert me.forms() == []


def test_a_silent_store_disables_an_open_form_until_it_answers(sit):
    me = sit()
    dispatching, operating = controls(me)
    form = me.choose("Decide the next")
    me.type("Pipeline cut", form.reason)
    with pytest.MonkeyPatch.context() as patch:
        silence(me, patch)
        everything = [*dispatching, *operating, form.confirm_button, form.deny_button]
        assert refusals(everything, "not answering") == {(False, True)}
    me.settle()
    assert (form.confirm_button.isEnabled(), form.reason.text()) == (True, "Pipeline cut")


def test_no_shortcut_is_taken_twice(sit):
    keys = [each.shortcut().toString() for each in sit().window.menus.actions() if not each.shortcut().isEmpty()]
    assert len(keys) == len(set(keys))

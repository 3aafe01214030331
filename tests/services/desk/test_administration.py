import pytest

from models.errors import BadInputError
from models.facts import Approval, Commitment, Condition, Facts
from services.store import NotAllowedError
from tests.places import case
from tests.services.store.rows import one_day
from tests.stores import at

FOUR, SIX = at("2026-07-15 16:00"), at("2026-07-15 18:00")

ACTIONS = {
    "operations": [
        lambda desk: desk.store.import_facts(one_day()),
        lambda desk: desk.store.import_paths([case("desk-dual-fuel")]),  # its approvals are stored already
        lambda desk: desk.elect("EX1", "opt_out"),
        lambda desk: desk.override("DENIED", "opt_out", reason="Revoked"),
        lambda desk: desk.log_switch_to_cost("TWO-GAS", FOUR),
    ],
    "dispatcher": [
        lambda desk: desk.approve("waiting", "No gas"),
        lambda desk: desk.enter_phoned("DENIED"),
        lambda desk: desk.log_commitment("EX1", FOUR, SIX),
        lambda desk: desk.log_release("EX1"),
        lambda desk: desk.log_alert("max_gen_alert"),
        lambda desk: desk.store.import_facts(Facts(approvals=[Approval(FOUR, "no-oil", "deny", "another", "No")])),
        lambda desk: desk.store.import_facts(Facts(commitments=[Commitment("URGENT", "RT", FOUR, SIX)])),
        lambda desk: desk.store.import_facts(Facts(conditions=[Condition(FOUR, "max_gen_alert", "RTO", FOUR, SIX)])),
    ],
    "administrator": [
        lambda desk: desk.grant("another", "dispatcher"),
        lambda desk: desk.change_settings(rules="imm"),
    ],
}


@pytest.mark.parametrize(
    ("role", "may"),
    [
        (None, []),
        ("operations", ["operations"]),
        ("dispatcher", ["operations", "dispatcher"]),
        ("administrator", ["administrator"]),
    ],
)
def test_each_role_does_its_own_work_and_no_other(desk_of, role, may):
    desk = desk_of("someone", role)
    first = desk.store.last_entry()
    assert desk.queue()
    for needed, actions in ACTIONS.items():
        for action in actions:
            if needed in may:
                action(desk)
                continue
            before = desk.store.last_entry()
            with pytest.raises(NotAllowedError, match="someone"):
                action(desk)
            assert desk.store.last_entry() == before
    assert {entry.operator for entry in desk.store.entries(after=first)} == ({"someone"} if may else set())


def test_a_revoked_role_stops_working_at_once(desk, desk_of):
    other = desk_of("someone", "dispatcher")
    desk.revoke("someone", "dispatcher")
    with pytest.raises(NotAllowedError):
        other.deny("waiting", "No")


def test_the_last_administrator_stays(desk, desk_of):
    me = desk.store.operator
    assert desk.store.roles() == {"operations", "dispatcher", "administrator"}
    with pytest.raises(BadInputError, match="last administrator"):
        desk.revoke(me, "administrator")
    other = desk_of("someone", "administrator")
    other.revoke(me, "administrator")
    with pytest.raises(BadInputError, match="last administrator"):
        other.revoke("someone", "administrator")


def test_settings_are_checked_and_audited(desk, tmp_path):
    assert desk.store.rules().name == "package-b"
    done = desk.change_settings(rules="imm", inbox=tmp_path / "in")
    assert "rules from package-b to imm" in done.entry.summary
    assert (desk.store.rules().name, desk.store.settings().inbox) == ("imm", str(tmp_path / "in"))
    assert desk.change_settings(rules="imm").entry is None
    for bad in ({"rules": "none"}, {"handoff": tmp_path / "in" / "out"}, {"second_person": "no"}, {"sample": True}):
        with pytest.raises(BadInputError):
            desk.change_settings(**bad)
    desk.change_settings(inbox="")
    assert desk.store.settings().inbox is None

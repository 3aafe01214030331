import re

from console.cli import main
from tests.places import case
from tests.services.store.rows import by_other_means


def test_import_tells_what_it_did(offerdesk, tmp_path):
    assert "Would import 9 resources" in offerdesk("import --dry-run", case("desk-dual-fuel"))
    assert "nowhere" in offerdesk("import", tmp_path / "nowhere", status=2)
    assert "no store" in offerdesk("audit verify", status=2)
    assert list(tmp_path.iterdir()) == []
    told = offerdesk("import", case("desk-dual-fuel"))
    assert "Imported 9 resources, 41 offers" in told
    assert "offers.csv, line 37: Refused (R16.5)" in told
    assert "nothing new" in offerdesk("import", case("desk-dual-fuel"))


def test_fuel_switches(desk, offerdesk):
    first = offerdesk("fuel-switch list --format json")[0]
    assert (first["ref"], first["state"], first["deadline"]) == ("waiting", "waiting", "2026-07-15T10:00:00-04:00")
    assert "rises by $5,000.00" in offerdesk("fuel-switch show waiting")
    assert "Approved request" in offerdesk("fuel-switch approve --reason 'No gas'", first["request"])
    assert "already approved" in offerdesk("fuel-switch deny waiting --reason No", status=1)
    assert "nothing stored" in offerdesk("fuel-switch enter NO-OIL --use-schedule 2 --dry-run")
    assert "making cost 2" in offerdesk(
        "fuel-switch enter NO-OIL --use-schedule 2 --decision approve --reason 'No gas'"
    )
    assert [row["resource"] for row in offerdesk("audit list --action approve --format json")] == ["WAITING", "NO-OIL"]


def test_elections_roles_and_settings(desk, desk_of, offerdesk):
    assert "by the end of 2026-07-15" in offerdesk("election deadline")
    assert "R19" in offerdesk("election enter EX1 opt_in", status=2)
    offerdesk("election enter EX1 opt-out")
    assert offerdesk("election list --format json")[0]["next_effective"] == "2026-08-01"
    offerdesk("roles grant second operations")
    assert {"operator": "second", "role": "operations"} in offerdesk("roles list --format json")
    offerdesk("settings set --second-person yes")
    assert offerdesk("settings list --format json")[0]["second_person"] is True
    desk_of("second").override("DENIED", "opt_out", reason="Revoked")
    offerdesk("election override URGENT opt_out --reason Revoked")
    assert [row["override"] for row in offerdesk("election waiting --format json")] == [1, 2]
    offerdesk("election countersign 1")
    offerdesk("election reject 2 --reason Mistaken")
    assert [row["resource"] for row in offerdesk("election history --format json")] == ["EX1", "DENIED"]
    offerdesk("roles revoke", desk.store.operator, "dispatcher")
    assert "dispatcher role" in offerdesk("log alert max_gen_alert", status=1)


def test_logging(desk, offerdesk):
    assert "HE 17–18" in offerdesk(
        "log commitment EX1 --from '2026-07-15 16:00' --to '2026-07-15 18:00' --start-state hot"
    )
    assert "HE 11–14" in offerdesk("log release WAITING")
    assert "Maximum Generation Alert" in offerdesk("log alert max-gen-alert")
    assert "HE 13–14" in offerdesk("log switch-to-cost TWO-GAS --from '2026-07-15 12:00'")
    assert [entry.action for entry in desk.store.entries()[-4:]] == ["commitment", "release", "alert", "switch_to_cost"]


def test_verify_backup_restore_and_copy(desk, offerdesk, tmp_path):
    head = desk.store.verify().head
    assert head in offerdesk("audit verify")
    assert head in offerdesk("backup", tmp_path / "backup.db")
    assert "intact" in offerdesk("copy", tmp_path / "copy.db")
    by_other_means(desk.store, "UPDATE approvals SET operator = 'another'")
    assert "Entry 2 (import" in offerdesk("audit verify", status=1)
    desk.store.close()
    assert "kept as" in offerdesk("restore", tmp_path / "backup.db")
    assert "intact" in offerdesk("audit verify --head", head)


def test_ending_an_alert_and_voiding(desk, offerdesk, capsys):
    assert main(["log", "alert", "max-gen-alert", "--to", "2026-08-16 00:00", "--db", str(desk.store.path)]) == 0
    assert "warning: This alert lasts 31.6 days" in capsys.readouterr().err
    assert "Audit entry 4." in offerdesk("log end-alert max-gen-alert --zone RTO --reason Over")
    assert "Entry 4 (" in offerdesk("audit void 3 --reason Wrong", status=2)
    offerdesk("audit void 4 --reason Wrong")
    preview = offerdesk("audit void 3 --reason Wrong --dry-run")
    assert "nothing stored" in preview
    assert re.search(r"2026-07-15 +EX1 +Emergency +Maximum Generation Alert: RTO +none", preview)
    assert "Audit entry 6." in offerdesk("audit void 3 --reason Wrong")
    assert [row["voided_by"] for row in offerdesk("audit list --format json")] == [None, None, 6, 5, None, None]
    assert "no audit entry 99" in offerdesk("audit void 99 --reason Wrong", status=2)


def test_a_dry_run_shows_old_against_new(desk, offerdesk, tmp_path):
    for name, end in (("typo", "23:00"), ("mended", "21:00")):
        text = f"resource,kind,from,to\nEX1,RT,2026-07-15 20:00,2026-07-15 {end}\n"
        (tmp_path / f"commitments_{name}.csv").write_text(text, encoding="utf-8")
    offerdesk("import", tmp_path / "commitments_typo.csv")
    said = offerdesk("import --dry-run", tmp_path / "commitments_mended.csv")
    assert re.search(r"to +2026-07-15 23:00 +2026-07-15 21:00 +2026-07-15", said)
    assert "It changes EX1 on 2026-07-15." in said


def test_a_commitment_for_reliability_with_no_end(desk, offerdesk):
    line = "log commitment TWO-GAS --from '2026-07-15 20:00' --purpose reliability"
    assert "until it is released. It is capped on cost 1 in HE 21–24." in offerdesk(line)
    assert "on record already" in offerdesk(line, status=2)
    assert "needs an end" in offerdesk("log commitment TWO-GAS --from '2026-07-16 20:00' --kind DA", status=2)
    assert "no longer committed in HE 4–24" in offerdesk("log release TWO-GAS --from '2026-07-19 03:00'")
    assert len(offerdesk("report status --day 2026-07-18 --format json")) == 24
    assert offerdesk("report status --day 2026-07-20 --format json") == []

from tests.places import case


def test_keeping_the_register(offerdesk, clock, tmp_path):
    offerdesk("import", case("desk-dual-fuel"))
    clock.set("2026-07-15 09:30")
    assert "Dry run, nothing stored: Added NEW" in offerdesk("resource add NEW --dry-run")
    offerdesk("resource add NEW --owner Acme --kind storage --fuel-cost-policy FCP-1 --allows-opt-out no")
    offerdesk("resource change new --owner '' --zone PECO --effective 2026-07-20")
    offerdesk("resource limits NEW --min-run-time 2")
    said = offerdesk("resource grant-exception NEW temporary --days 3 --min-run-time 5 --reason Leak")
    assert "from 2026-07-15 09:00 EDT through 2026-07-17 (3 days)" in said
    offerdesk("resource retire NEW --from 2026-08-01 --reason Closed")
    offerdesk("resource reinstate NEW --from 2026-09-01 --reason Needed")

    def listed(day):
        row = next(row for row in offerdesk(f"resource list --format json --day {day}") if row["resource"] == "NEW")
        return [row[name] for name in ("state", "supplier", "allows_opt_out", "min_run_time", "exception")]

    assert listed("2026-07-15") == ["in service", "Acme", False, 2, "temporary"]
    assert listed("2026-07-20") == ["in service", "NEW", False, 2, None]
    assert listed("2026-08-01")[:2] == ["retired", None]
    (granted,) = offerdesk("resource exceptions --format json")
    assert (granted["to"], granted["reason"]) == ("2026-07-18T00:00:00-04:00", "Leak")
    assert "from 2026-07-15 10:00" in offerdesk(f"resource end-exception {granted['exception']} --reason Mended")
    history = offerdesk("resource history NEW --format json")
    assert [row["what"] for row in history][:3] == ["Registered", "Owner", "Zone"]
    assert "at most 30" in offerdesk(
        "resource grant-exception NEW temporary --days 31 --start-time 1 --reason X", status=2
    )

    offerdesk("settings set --second-person yes")
    offerdesk("resource grant-exception NEW persistent --min-run-time 6 --reason Worn")
    (waiting,) = offerdesk("resource waiting --format json")
    assert "your own" in offerdesk(f"resource countersign {waiting['proposal']}", status=1)
    assert "Rejected exception" in offerdesk(f"resource reject {waiting['proposal']} --reason Withdrawn")

    (tmp_path / "resources.csv").write_text("resource,owner\nEX1,Acme\n")
    assert "2026-07-16 onward" in offerdesk("import --effective 2026-07-16", tmp_path / "resources.csv")
    assert offerdesk("resource history EX1 --format json")[-1]["effective"] == "2026-07-16"

from services.desk import Desk
from tests.services.jobs.rig import failing, read


def test_the_jobs_publish_again_and_keep_what_they_had_published(rig):
    rig.under_way("2026-07-15 09:00")
    rig.add("2026-07-15 09:10", failing("2026-07-15 10:00", "2026-07-15 11:00"))
    wrong = rig.store.last_entry()
    run = rig.tick("2026-07-15 09:40")[-1]
    kept = rig.store.runs.result(run)

    def published():
        return [row["schedule"] for row in read(rig.file("schedules-he11.csv"))]

    assert published() == ["1"]
    rig.clock.set("2026-07-15 09:45")
    Desk(rig.store).void(wrong, "Another unit's result")
    assert [each.job for each in rig.tick()] == ["refresh"]
    assert published() == ["99"]
    assert rig.store.runs.result(run) == kept
    assert rig.store.reproduce(run).statuses("UNIT")[10].capped
    rig.clock.set("2026-07-15 09:46")
    Desk(rig.store).void(2, "Another fleet")
    rig.tick()
    assert (published(), rig.failures) == ([], [])

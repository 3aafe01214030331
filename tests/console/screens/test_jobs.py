from PySide6.QtWidgets import QMessageBox

from services.desk import Desk
from services.jobs import Runner


def job(screen, title, *columns):
    at = screen.states.texts("job").index(title)
    return [screen.states.texts(name)[at] for name in columns]


def confirm(me):
    (box,) = [each for each in me.window.findChildren(QMessageBox) if each.isVisible()]
    text = box.text()
    (verb,) = [each for each in box.buttons() if box.buttonRole(each) == QMessageBox.ButtonRole.AcceptRole]
    verb.click()
    verb.click()
    me.settle()
    return text


def test_last_and_next_runs_and_what_each_changed(sit):
    me = sit(now="2026-07-15 09:41")
    runner = Runner(me.store)
    runner.tick()
    Desk(me.store).approve("waiting", "Pipeline cut")
    runner.tick()
    screen = me.screen("jobs")
    assert job(screen, "Online test", "last_at", "next_due", "next_in") == [
        *("15 Jul 09:41 EDT", "15 Jul 10:40 EDT", "59 min")
    ]
    assert job(screen, "Day-ahead selection", "state") == ["ran late"]
    assert screen.runs.texts("job")[0] == "Refresh"
    assert screen.runs.texts("note")[-1] == "late"
    changed, published, _ = screen.panel.tables
    assert [changed.texts(name) for name in ("resource", "he", "was", "now")] == [
        *(["WAITING"], ["11"], ["cost 1, capped"], ["cost 2, capped"])
    ]
    assert len(published.table.rows) == 9
    screen.panel.check_button.click()
    me.settle()
    assert "reproduces exactly" in screen.panel.note.text()
    assert screen.handoff.text().endswith("handoff")


def test_run_now_states_the_consequence_and_runs_once(sit):
    me = sit()
    screen = me.screen("jobs")
    screen.states.select(lambda each: each.job.name == "hourly")
    screen.run_button.click()
    screen.run_button.click()
    assert "its files replace those that the clearing engine has" in confirm(me)
    (run,) = me.store.runs.find()
    assert (run.job, run.manual) == ("hourly", True)
    assert screen.outcome.text() == f"Online test: {run.summary}"
    assert screen.runs.current() == run


def test_a_failure_is_shown_with_its_next_try_until_it_clears(sit, tmp_path):
    me = sit(now="2026-07-15 09:41")
    Desk(me.store).change_settings(handoff=tmp_path / "share" / "handoff")
    Runner(me.store).tick()
    screen = me.screen("jobs")
    assert screen.heading.text() == "Hand-off files failing"
    assert "Next try at" in screen.problem.text()
    screen.run_button.click()
    confirm(me)
    assert screen.outcome.text().startswith("Hand-off files did not finish.")
    (tmp_path / "share").mkdir()
    screen.run_button.click()
    confirm(me)
    assert job(screen, "Hand-off files", "state") == ["on time"]
    assert screen.problem.isHidden()

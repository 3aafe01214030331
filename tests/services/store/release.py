"""Write the store that a release leaves for later ones to open: `python -m tests.services.store.release`."""

import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from models.runs import Slot
from models.version import VERSION
from services.desk import Desk
from services.shift.events import acknowledge, events_of
from services.shift.handover import briefing_of, hand_over
from services.store import Store
from services.store.backups.copies import back_up
from tests.places import case
from tests.services.store.rows import DAY
from tests.stores import SetClock, at


def main():
    clock = SetClock("2026-07-15 09:00")
    with TemporaryDirectory() as folder:
        with Store.open(Path(folder, "new.db"), clock=clock, operator="operator", workstation="desk") as store:
            store.import_paths([case("desk-dual-fuel")])
            view = store.evaluate(DAY, as_of=clock.now)
            result = {name: view.selection(name).schedule for name in view.resources}
            used = {"rules": view.rules, "settings": view.settings, "last_entry": store.last_entry()}
            slot = Slot("day_ahead", DAY, at("2026-07-14 11:00"))
            store.runs.publish(slot, result, as_of=clock.now, started_at=clock.now, **used)
            clock.set("2026-07-15 09:30")
            desk = Desk(store)
            desk.approve("waiting", "Pipeline curtailment")
            desk.log_alert("hot_weather_alert")
            desk.log_commitment("WAITING", at("2026-07-15 18:20"), None, purpose="reliability")
            desk.void(desk.log_alert("max_gen_emergency").entry.id, "The wrong kind")
            desk.change_resource("DENIED", {"owner": "Northern Power"}, DAY.replace(day=16))
            acknowledge(store, events_of(store, DAY, store.rules(), clock.now)[:1])
            hand_over(store, "Gas is tight", briefing_of(store, [store.evaluate(DAY, as_of=clock.now)], []))
            desk.grant("second", "operations")
            desk.change_settings(second_person=True)
            desk.override("EX1", "opt_out", reason="Policy revoked")
            store.evaluate(DAY.replace(day=16))
            path, head = back_up(store.path, Path(folder, "store.db"))
        with zipfile.ZipFile(Path(__file__).parent / "released" / f"{VERSION}.zip", "x", zipfile.ZIP_DEFLATED) as file:
            file.write(path, path.name)
            file.writestr("head.txt", head)


if __name__ == "__main__":
    main()

"""An import from the window. What it has read stays in its process between the preview and the storing."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from models.errors import OfferdeskError
from models.progress import part
from models.table import Table
from services.background.process import Worker
from services.desk.listings import replacements_table
from services.store import Imported

if TYPE_CHECKING:
    from services.intake import Reading


class Previewed(NamedTuple):
    found: Imported
    replaced: Table


class Importer(Worker):
    _reading: "Reading | None" = None

    def preview(self, paths: Sequence[Path], effective: date | None = None) -> Previewed:
        self._reading = None
        reading = self.store.read(paths, part(self.progress, 0, 0.5), effective)
        found = self.store.preview(reading.facts, reading.files, reading.warnings, part(self.progress, 0.5, 1))
        self._reading = reading
        return Previewed(found=found, replaced=replacements_table(found.replacements))

    def store_previewed(self) -> Imported:
        if (reading := self._reading) is None:
            raise OfferdeskError("What was read has been lost. Choose Read again.")
        return self.store.import_facts(reading.facts, reading.files, reading.warnings, self.progress)

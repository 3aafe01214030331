"""From columns of values to the records of models.facts."""

from collections.abc import Iterator
from typing import Any

from models.facts import Facts
from services.intake.tables.chunks import Chunk
from services.intake.tables.grid import Grid
from services.intake.tables.offer_terms import OfferReader
from services.intake.tables.spans import read_spans


class RecordMaker:
    """Adds one sheet's rows to the facts."""

    def __init__(self, grid: Grid, facts: Facts) -> None:
        self._grid, self._facts = grid, facts
        self._offers = OfferReader(grid)

    def read(self) -> Iterator[float]:
        """Yields the share done."""
        layout = self._grid.layout
        for rows in self._grid.rows(self._offers.split if layout.name == "offers" else None):
            chunk = Chunk(self._grid, rows.lines, rows.cells, rows.packed)
            getattr(self._facts, layout.name).extend(self._records(chunk))
            yield rows.done

    def _records(self, chunk: Chunk) -> list[Any]:
        layout = chunk.layout
        own = [column for column in layout.columns if column.name in layout.record._fields]
        fields: dict[str, Any] = {column.name: chunk.read(column) for column in own}
        if "from" in layout.named:
            fields["start"], fields["end"] = read_spans(chunk, fields)
        if layout.name == "offers":
            fields["offer"] = self._offers.read(chunk)
        return chunk.records(fields)

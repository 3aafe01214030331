"""From a chunk of one of a case's tables to the records of models.facts."""

from datetime import date
from typing import Any

from models.register import REGISTER_TABLES
from services.intake.tables.chunks import Chunk
from services.intake.tables.dating import read_dating
from services.intake.tables.offer_terms import OfferReader
from services.intake.tables.spans import read_spans


def case_records(chunk: Chunk, terms: OfferReader, effective: date | None) -> list[Any]:
    layout = chunk.layout
    own = [column for column in layout.columns if column.name in layout.record._fields]
    fields: dict[str, Any] = {column.name: chunk.read(column) for column in own}
    if "from" in layout.named:
        fields["start"], fields["end"] = read_spans(chunk, fields)
    if layout.name == "offers":
        fields["offer"] = terms.read(chunk)
    elif layout.name in REGISTER_TABLES:
        read_dating(chunk, fields, effective)
    return chunk.records(fields)

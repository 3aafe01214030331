"""From a chunk of one of a case's tables to the records of models.facts."""

from typing import Any

from services.intake.tables.chunks import Chunk
from services.intake.tables.offer_terms import OfferReader
from services.intake.tables.spans import read_spans


def case_records(chunk: Chunk, terms: OfferReader) -> list[Any]:
    layout = chunk.layout
    own = [column for column in layout.columns if column.name in layout.record._fields]
    fields: dict[str, Any] = {column.name: chunk.read(column) for column in own}
    if "from" in layout.named:
        fields["start"], fields["end"] = read_spans(chunk, fields)
    if layout.name == "offers":
        fields["offer"] = terms.read(chunk)
    return chunk.records(fields)

import pytest

from models.errors import BadInputError
from services.intake import parse_day, parse_time


def test_typed_days_and_times():
    assert parse_day("7/15/2026") == parse_day("Wednesday, July 15, 2026") == parse_day("20260715")
    assert parse_time("2026-07-15 6 pm") == parse_time("2026-07-15T22:00Z") == parse_time("46218.75") == 1784152800
    assert parse_time("2026-11-01 01:00 EST") - parse_time("2026-11-01 01:00 EDT") == 3600
    for text in ("", "tomorrow", "2026-07-15 24:01", "2026-07-15 13:00 PM", "2026-07-15 06:00+25:00"):
        with pytest.raises(BadInputError):
            parse_time(text)

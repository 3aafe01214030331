"""Phrases that messages share."""

from collections.abc import Sequence


def first_few(names: Sequence[str], most: int = 3) -> str:
    """As in "A, B, C and 2 more"."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more

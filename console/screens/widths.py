"""Room for the few long values in a long table."""

from console.widgets.table import TableView


def reserve(table: TableView, **widest: str) -> None:
    """A table measures a spread of its rows, and would clip what only a few have. The operator's own widths stand."""
    for name, text in widest.items():
        table.widths.setdefault(name, table.fontMetrics().horizontalAdvance(f"{text}     "))

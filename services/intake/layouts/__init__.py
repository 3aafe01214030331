"""Which tables there are, and their columns."""

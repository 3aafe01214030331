"""Turning a grid of text into a table's records."""

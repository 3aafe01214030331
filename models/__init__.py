"""Typed records and the tables that store them. Private to the application."""

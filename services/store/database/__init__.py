"""Connections, the schema, and values as the database holds them."""

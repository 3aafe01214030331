"""Connections, the schema, snapshots, and values as the database holds them."""

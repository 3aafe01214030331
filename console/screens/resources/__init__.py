"""The Resources screen."""

"""The TPS screen."""

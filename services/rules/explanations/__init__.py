"""Decisions in sentences, with their numbers. They are made only when asked for."""

"""The three pivotal supplier test: R12."""

"""The operating day: R13 and R14."""

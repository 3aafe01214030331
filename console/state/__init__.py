"""The window's state, and the threads that keep it up to date."""

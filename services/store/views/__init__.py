"""Reading one operating day, as known at some time."""

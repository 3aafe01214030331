"""Selection: R7, R8, R10 and R11."""

"""Taking back an entry or one row: what that amounts to, what rests on it, and storing it. Nothing is erased."""

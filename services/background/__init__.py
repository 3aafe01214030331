"""Jobs and imports in processes of their own, where they do not compete with the window for the interpreter."""

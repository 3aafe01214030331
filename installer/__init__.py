"""The launcher and the packaged builds. They run on a bare Python, so they use the standard library alone."""

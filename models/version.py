"""The release number. pyproject.toml and the installers read it from here."""

VERSION = "0.2.0"

"""The system libraries and the font that Qt needs, supplied inside the environment where the machine lacks them."""

import os
import shutil
import sys
from html import escape
from pathlib import Path

from console.display import install_advice
from installer import apt
from installer.environment import Environment, own_variables
from installer.steps import SetupError, output_of

FONT_PACKAGE = "fonts-dejavu-core"
FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")
_SYSTEM_FONT_SETTINGS = Path("/etc/fonts/fonts.conf")
_FONT_SETTINGS = """<?xml version="1.0"?>
<fontconfig>
  <include ignore_missing="yes">{system}</include>
  <dir>/usr/share/fonts</dir>
  <dir>{folder}/usr/share/fonts</dir>
  <cachedir>{folder}/font-cache</cachedir>
  <alias><family>sans-serif</family><default><family>DejaVu Sans</family></default></alias>
  <alias><family>Sans Serif</family><default><family>DejaVu Sans</family></default></alias>
  <alias><family>monospace</family><default><family>DejaVu Sans Mono</family></default></alias>
</fontconfig>
"""


def _folder(environment: Environment) -> Path:
    return environment.folder / "system"


def qt_variables(environment: Environment) -> dict[str, str]:
    """The variables under which the environment's programs find what was unpacked."""
    variables, folder = own_variables(), _folder(environment)
    if libraries := [str(path) for pattern in ("usr/lib/*-linux-*", "lib/*-linux-*") for path in folder.glob(pattern)]:
        variables["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, [variables.get("LD_LIBRARY_PATH"), *libraries]))
    for name, path in (("FONTCONFIG_FILE", "fonts.conf"), ("XKB_CONFIG_ROOT", "usr/share/X11/xkb")):
        if (folder / path).exists():
            variables.setdefault(name, str(folder / path))
    return variables


def supply_qt(environment: Environment, window: bool) -> None:
    """Unpack what is missing, or raise an error that says what to install."""
    if sys.platform != "linux" or not (packages := _missing(environment, window)):
        return
    folder, draft = _folder(environment), environment.folder / "system-draft"
    try:
        # Unpacked aside, so that an interruption cannot leave half a library in use.
        shutil.rmtree(draft, ignore_errors=True)
        if folder.exists():
            shutil.copytree(folder, draft, symlinks=True)
        apt.unpack(packages, draft, environment.folder / "apt")
    except SetupError as error:
        raise SetupError(f"{error}\n{install_advice(packages)}") from error
    if _has_font(draft) or not _SYSTEM_FONT_SETTINGS.exists():
        settings = _FONT_SETTINGS.format(system=_SYSTEM_FONT_SETTINGS, folder=escape(str(folder)))
        (draft / "fonts.conf").write_text(settings, encoding="utf-8")
    if folder.exists():
        folder.rename(environment.folder / "apt")
    draft.rename(folder)
    shutil.rmtree(environment.folder / "apt", ignore_errors=True)
    if packages := _missing(environment, window):
        raise SetupError(install_advice(packages))


def _has_font(folder: Path) -> bool:
    return any(folder.rglob("*.[ot]t[fc]"))


def _missing(environment: Environment, window: bool) -> list[str]:
    # In a process of its own, because the loader reads LD_LIBRARY_PATH only when a process starts.
    ask = f"from console.display import missing_packages; print(*missing_packages({window}))"
    packages = output_of(environment.python, "-I", "-c", ask, env=qt_variables(environment)).split()
    folders = [*(Path(folder).expanduser() for folder in FONT_FOLDERS), _folder(environment)]
    has_font = any(map(_has_font, folders)) or (shutil.which("fc-list") and output_of("fc-list").strip())
    return packages if has_font else [*packages, FONT_PACKAGE]

"""The Windows installer, made from the bundle by NSIS."""

import os
import shutil
from pathlib import Path

from installer.steps import ROOT, SetupError, output_of


def find_makensis() -> str | None:
    """NSIS's own installer does not put it on the PATH."""
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    return shutil.which("makensis") or shutil.which("makensis", path=str(usual))


def build_setup(bundle: Path, version: str, folder: Path) -> Path:
    makensis = find_makensis()
    if makensis is None:
        raise SetupError(f"The bundle is in {bundle}. To make an installer from it, install NSIS 3 and build again.")
    setup = folder / f"offerdesk-{version}-setup.exe"
    values = {"BUNDLE": bundle, "VERSION": version, "OUTPUT": setup, "ICON": ROOT / "resources/icons/offerdesk.ico"}
    defines = (f"-D{name}={value}" for name, value in values.items())
    output_of(makensis, "-V2", "-WX", *defines, ROOT / "installer" / "offerdesk.nsi")
    return setup

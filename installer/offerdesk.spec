# The PyInstaller bundle, for Linux and Windows alike. Build it with `python3 -m installer.build`.
import sys
from pathlib import Path

sys.path.insert(0, str(Path(SPECPATH).parent))

from installer import contents
from installer.steps import ROOT

analysis = Analysis(
    [str(ROOT / "installer" / "entry.py")],
    pathex=[str(ROOT)],
    binaries=contents.wheel_libraries(),
    datas=[*contents.own_files(), *contents.manual_files()],
    hiddenimports=[*contents.own_modules(), *contents.IMPORTED_BY_NAME],
    excludes=list(contents.LEFT_OUT),
)
if sys.platform == "linux":
    # The package depends on these instead, so that they get the system's security updates and match its drivers.
    analysis.exclude_system_libraries()
binaries = [entry for entry in analysis.binaries if contents.is_wanted(entry[0])]
datas = [entry for entry in analysis.datas if contents.is_wanted(entry[0])]

modules = PYZ(analysis.pure)
# On Windows a program either has a terminal or has none, so there is one of each.
terminals = {"offerdesk": True, "offerdeskw": False} if sys.platform == "win32" else {"offerdesk": True}
icon = str(ROOT / "resources" / "icons" / "offerdesk.ico") if sys.platform == "win32" else None
programs = [
    EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=terminal, icon=icon, upx=False)
    for name, terminal in terminals.items()
]
COLLECT(*programs, binaries, datas, name="offerdesk", upx=False)

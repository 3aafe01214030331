"""`python3 -m installer.build`: the bundle in dist/offerdesk, and from it this system's package in dist/."""

import shutil
import sys
from pathlib import Path

from installer import debian, windows
from installer.environment import Environment
from installer.qt_libraries import qt_variables, supply_qt
from installer.steps import ROOT, output_of, run_to_exit, say
from models.version import VERSION

DIST = ROOT / "dist"


def check_bundle(bundle: Path, environment: Environment) -> None:
    """No package is made from a bundle that lacks a part."""
    program = bundle / ("offerdesk.exe" if sys.platform == "win32" else "offerdesk")
    say(output_of(program, "self-check", cwd=bundle, env=qt_variables(environment)).rstrip())


def build_bundle() -> Path:
    # An environment of its own, because PyInstaller would pack any test tool that pandas can import.
    environment = Environment(ROOT / ".venv-bundle")
    bundle = DIST / "offerdesk"
    with environment.locked():
        environment.prepare("bundle")
        supply_qt(environment, window=False)
        say("Bundling...")
        places = ("--distpath", DIST, "--workpath", ROOT / "build", ROOT / "installer" / "offerdesk.spec")
        output_of(environment.program("pyinstaller"), "--noconfirm", "--clean", *places, env=qt_variables(environment))
        output_of(environment.python, "-m", "installer.notices", bundle / "NOTICES.txt", cwd=ROOT)
        say("Checking the bundle...")
        check_bundle(bundle, environment)
    shutil.copyfile(ROOT / "LICENSE", bundle / "LICENSE")
    return bundle


def build() -> int:
    on_debian = shutil.which("dpkg-deb") is not None
    if on_debian:
        debian.check_machine()  # now, not after the minutes that bundling takes
    bundle = build_bundle()
    print(bundle, flush=True)
    if sys.platform == "win32":
        say("Making the installer...")
        print(windows.build_setup(bundle, VERSION, DIST))
    elif on_debian:
        say("Making the Debian package...")
        print(debian.build_package(bundle, VERSION, DIST))
    return 0


if __name__ == "__main__":
    run_to_exit(build)

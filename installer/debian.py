"""The Debian package, made from the bundle. It holds nothing of a user's, so upgrades and removals keep all data."""

import os
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from console.display import all_libraries, install_command, packages_lacking
from installer.qt_libraries import FONT_PACKAGE
from installer.steps import ROOT, SetupError, output_of

_CONTROL = """\
Package: offerdesk
Version: {version}
Architecture: {architecture}
Maintainer: The Offerdesk contributors
Installed-Size: {kilobytes}
Depends: {depends}
Section: science
Priority: optional
Description: desktop console for offer capping in PJM's energy market
 Offerdesk imports offers, runs the three pivotal supplier test and schedule
 selection, and follows the operating day hour by hour. It carries its own
 Python and Qt. It is not PJM's software and has not been certified by PJM.
"""
_TOOLS = {"dpkg-shlibdeps": "dpkg-dev", "objdump": "binutils"}


def check_machine() -> None:
    """The package's dependencies are read off installed packages, so libraries unpacked by the launcher will not do."""
    missing = [package for tool, package in _TOOLS.items() if not shutil.which(tool)]
    missing += packages_lacking(all_libraries())
    if missing:
        raise SetupError(
            "Making the Debian package needs system packages that are missing. Run this, then build again:\n"
            f"    {install_command(*missing)}"
        )


def _is_program_or_library(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def _system_dependencies(tree: Path) -> str:
    """The packages of the libraries that the bundle links to and does not hold, with their least versions."""
    binaries = [path for path in sorted(tree.rglob("*")) if _is_program_or_library(path)]
    private = sorted({f"-l{path.parent}" for path in binaries if path.name.startswith("lib")})
    (tree.parent / "control").write_text("Source: offerdesk\n\nPackage: offerdesk\nArchitecture: any\n")
    try:
        found = output_of("dpkg-shlibdeps", "-O", "--ignore-missing-info", *private, *binaries, cwd=tree.parent.parent)
    except SetupError as error:
        raise SetupError(f"{error}\ndocs/install.md lists the packages that a build needs.") from error
    return found.strip().removeprefix("shlibs:Depends=")


def _lay_out(bundle: Path, tree: Path) -> None:
    shutil.copytree(bundle, tree / "opt/offerdesk", symlinks=True)
    icons = ROOT / "resources" / "icons"
    for source, destination in (
        (ROOT / "installer" / "offerdesk.desktop", "usr/share/applications/offerdesk.desktop"),
        (icons / "offerdesk.svg", "usr/share/icons/hicolor/scalable/apps/offerdesk.svg"),
        (icons / "offerdesk.png", "usr/share/icons/hicolor/256x256/apps/offerdesk.png"),
        (ROOT / "LICENSE", "usr/share/doc/offerdesk/copyright"),
    ):
        (tree / destination).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, tree / destination)
    (tree / "usr/bin").mkdir()
    (tree / "usr/bin/offerdesk").symlink_to("/opt/offerdesk/offerdesk")
    (tree / "DEBIAN").mkdir()


def build_package(bundle: Path, version: str, folder: Path) -> Path:
    architecture = output_of("dpkg", "--print-architecture").strip()
    package = folder / f"offerdesk_{version}_{architecture}.deb"
    with TemporaryDirectory() as scratch:
        tree = Path(scratch, "debian", "offerdesk")  # where dpkg-shlibdeps expects a package
        _lay_out(bundle, tree)
        depends = ", ".join(filter(None, [_system_dependencies(tree), f"{FONT_PACKAGE} | fonts-liberation"]))
        files = [path for path in (tree, *tree.rglob("*")) if not path.is_symlink()]
        kilobytes = sum(path.stat().st_size for path in files) // 1024
        control = _CONTROL.format(version=version, architecture=architecture, kilobytes=kilobytes, depends=depends)
        (tree / "DEBIAN" / "control").write_text(control, encoding="utf-8")
        for path in files:  # whatever the builder's umask, every user may run it
            path.chmod(0o755 if path.is_dir() or os.access(path, os.X_OK) else 0o644)
        output_of("dpkg-deb", "--build", "--root-owner-group", "-Zxz", "-z1", tree, package)
    return package

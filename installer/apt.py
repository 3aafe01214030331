"""Debian packages unpacked into a folder of ours, which takes no root and changes nothing on the system."""

import os
import re
import shutil
from contextlib import suppress
from pathlib import Path

from installer.steps import SetupError, output_of, say

# libgl1 and libegl1 bring over 100 MB of graphics drivers, and the console draws without them.
_DRIVERS = re.compile(r"mesa|llvm|libz3|libdrm|libgbm|libsensors|vulkan")
# The system's hooks tidy and index the system's own folders.
_NO_HOOKS = "".join(f"#clear APT::Update::{hook};\n" for hook in ("Pre-Invoke", "Post-Invoke", "Post-Invoke-Success"))


def unpack(packages: list[str], into: Path, scratch: Path) -> None:
    """Unpack packages, with whatever they need that is not installed."""
    if not (shutil.which("apt-get") and shutil.which("dpkg-deb")):
        raise SetupError(f"This is not Debian or Ubuntu, so {', '.join(packages)} cannot be fetched for you.")
    say(f"Fetching {', '.join(packages)} into {into}...")
    shutil.rmtree(scratch, ignore_errors=True)
    for folder in ("lists/partial", "cache/archives/partial", "debs"):
        (scratch / folder).mkdir(parents=True)
    (scratch / "apt.conf").write_text(_NO_HOOKS)
    apt_get = ["apt-get", "-c", f"{scratch}/apt.conf", "-o", f"Dir::Cache={scratch}/cache", "-o", "Debug::NoLocking=1"]
    try:
        try:
            _download(apt_get, packages, scratch / "debs")
        except SetupError:
            # The system's lists are empty or stale, and only root may refresh those.
            apt_get += ["-o", f"Dir::State::Lists={scratch}/lists"]
            with suppress(SetupError):  # one broken source must not hide the rest
                output_of(*apt_get, "update")
            _download(apt_get, packages, scratch / "debs")
        into.mkdir(parents=True, exist_ok=True)
        for archive in sorted((scratch / "debs").glob("*.deb")):
            output_of("dpkg-deb", "--extract", archive, into)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def new_packages(simulation: str) -> list[str]:
    """From `apt-get --simulate install`. Upgrades are left out: a second C library would crash the program."""
    return [name for name in re.findall(r"^Inst (\S+) \(", simulation, re.MULTILINE) if not _DRIVERS.search(name)]


def _download(apt_get: list[str], packages: list[str], folder: Path) -> None:
    english = {**os.environ, "LC_ALL": "C"}
    simulation = output_of(*apt_get, "--simulate", "--no-install-recommends", "install", *packages, env=english)
    output_of(*apt_get, "download", *(new_packages(simulation) or packages), cwd=folder)

"""A virtual environment that holds the pinned packages and the checkout."""

import hashlib
import json
import os
import re
import shutil
import sys
import venv
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from console.display import install_command
from installer import apt
from installer.steps import ROOT, SetupError, output_of, say

PINS = ROOT / "installer" / "pins"
_ALWAYS = ("run", "backend")
_LOCK = "offerdesk.lock"
NEWEST_PYTHON = (3, 14)
"""The newest that every pinned package has a wheel for."""


def pinned(group: str) -> dict[str, str]:
    """A group's versions, by package."""
    return dict(re.findall(r"^([\w.-]+)==([^\s;]+)", (PINS / f"{group}.txt").read_text(encoding="utf-8"), re.MULTILINE))


def launcher_environment() -> "Environment":
    return Environment(Path(os.environ.get("OFFERDESK_ENVIRONMENT") or ROOT / ".venv-launcher").resolve())


def own_variables() -> dict[str, str]:
    """The process's variables, less those that would bring another Python's or Qt's files into ours."""
    foreign = ("PYTHONPATH", "PYTHONHOME", "PIP_USER", "PIP_TARGET", "QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH")
    return {name: value for name, value in os.environ.items() if name not in foreign}


class Environment:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.python = self.program("python")
        # What is installed. It is absent while anything is being installed, so an interrupted build is never trusted.
        self._receipt = folder / "installed.json"

    def program(self, name: str) -> Path:
        return self.folder / "Scripts" / f"{name}.exe" if sys.platform == "win32" else self.folder / "bin" / name

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Hold this while changing the environment: a second launcher waits, and does not clear it meanwhile."""
        lock = self.folder / _LOCK
        if any(self.folder.glob("*")) and not lock.exists():
            raise SetupError(f"{self.folder} holds other files. Set OFFERDESK_ENVIRONMENT to a new or empty folder.")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            file = lock.open("a")
        except OSError as error:
            raise SetupError(
                f"{self.folder} cannot be written: {error.strerror}. Set OFFERDESK_ENVIRONMENT to a folder of your own."
            ) from error
        with file:
            _wait_for_lock(file.fileno())
            yield

    def prepare(self, *groups: str) -> None:
        """Have these groups of pins installed. If anything installed is out of date, start again from nothing."""
        installed = self._installed()
        wanted = [group for group in (*_ALWAYS, *groups) if group not in installed]
        if wanted:
            self._install(wanted, installed)

    def _install(self, wanted: list[str], installed: list[str]) -> None:
        self._receipt.unlink(missing_ok=True)
        if not installed:
            say(f"Making an environment in {self.folder}. This takes a minute or two, once.")
            self._create()
        say(f"Installing the pinned packages ({', '.join(wanted)})...")
        lists = [word for group in wanted for word in ("--requirement", str(PINS / f"{group}.txt"))]
        self._pip("--only-binary", ":all:", *lists)
        if not installed:
            self._pip("--no-build-isolation", "--editable", str(ROOT))
            self._name_checkout_in_ascii()
        self._receipt.write_text(json.dumps({group: self._stamp(group) for group in (*installed, *wanted)}))

    def _name_checkout_in_ascii(self) -> None:
        """pip leaves the checkout's path in UTF-8, and Windows' Python before 3.12.4 reads it in the code page."""
        for link in self.folder.glob("[Ll]ib/**/site-packages/*offerdesk.pth"):
            if not link.read_bytes().isascii():
                link.write_text(f"import sys; sys.path.append({str(ROOT)!a})\n", encoding="ascii")

    def _stamp(self, group: str) -> str:
        pins = (PINS / f"{group}.txt").read_text(encoding="utf-8")
        return hashlib.sha256(ascii((pins, sys.version, sys.base_prefix, ROOT, self.folder)).encode()).hexdigest()

    def _installed(self) -> list[str]:
        try:
            stamps = dict(json.loads(self._receipt.read_text()))
            current = all(stamp == self._stamp(group) for group, stamp in stamps.items())
        except (OSError, TypeError, ValueError):
            return []
        return list(stamps) if current and self.python.exists() and self.program("offerdesk").exists() else []

    def _create(self) -> None:
        for entry in self.folder.iterdir():
            if entry.is_dir() and not entry.is_symlink():
                shutil.rmtree(entry)
            elif entry.name != _LOCK:
                entry.unlink()
        venv.create(self.folder, symlinks=sys.platform != "win32")
        try:
            output_of(self.python, "-I", "-m", "ensurepip")
        except SetupError:
            self._borrow_pip()

    def _borrow_pip(self) -> None:
        """Debian's Python comes without pip. Its wheel is in a package, and can install itself."""
        try:
            wheels = sorted(Path("/usr/share/python-wheels").glob("pip-*.whl"))
            if not wheels:
                apt.unpack(["python3-pip-whl"], self.folder / "pip", self.folder / "apt")
                wheels = sorted((self.folder / "pip").rglob("pip-*.whl"))
            output_of(self.python, "-I", wheels[-1] / "pip", "install", "--no-index", wheels[-1], env=own_variables())
        except (SetupError, IndexError) as error:
            raise SetupError(
                f"{error}\nThis Python cannot put pip into an environment. On Debian or Ubuntu, run:\n"
                f"    {install_command(f'python3.{sys.version_info.minor}-venv')}"
            ) from error

    def _pip(self, *arguments: str) -> None:
        install = ("-I", "-m", "pip", "install", "--no-deps", "--no-input", "--disable-pip-version-check")
        try:
            output_of(self.python, *install, *arguments, env=own_variables())
        except SetupError as error:
            raise SetupError(f"{error}\nThe packages could not be installed. {_advice(str(error))}") from error


def _advice(pip_said: str) -> str:
    newest, this = ("{}.{}".format(*version) for version in (NEWEST_PYTHON, sys.version_info))
    # pip lists the versions that would fit, and has none to list when it cannot reach its index.
    index_answered = re.search(r"\(from versions: \d", pip_said)
    bits = 64 if sys.maxsize > 2**32 else 32
    if "No matching distribution" in pip_said and (sys.version_info[:2] > NEWEST_PYTHON or bits == 32):
        start = f"py -{newest} installer\\run.py" if sys.platform == "win32" else f"python{newest} installer/run.py"
        return (
            f"They are built for 64-bit Python 3.11 to {newest}, and this is {bits}-bit Python {this}."
            f" Install one of those beside it, and start with that:\n    {start}"
        )
    if index_answered:
        return f"pip's index answered, but has no wheel of that version for Python {this} on this system."
    return "Check the network, pip's proxy and index settings and the free disk space, then run the same command again."


def _wait_for_lock(descriptor: int) -> None:
    """The system lets go of the lock when the file closes or the process dies."""
    if sys.platform == "win32":
        import errno
        import msvcrt

        while True:
            try:
                msvcrt.locking(descriptor, msvcrt.LK_LOCK, 1)
            except OSError as error:
                if error.errno != errno.EDEADLOCK:  # it gives up with this every ten seconds
                    raise
            else:
                return
    else:
        import fcntl

        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            say("Waiting for another launcher to finish with the environment...")
            fcntl.flock(descriptor, fcntl.LOCK_EX)

"""The launcher's environment and pins. Nothing here reaches a package index."""

import os
import shutil
import signal
import subprocess
import sys
import threading
import time
import tomllib
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from installer import apt, environment, launcher, qt_libraries
from installer.environment import Environment, pinned
from installer.steps import ROOT, SetupError

linux = pytest.mark.linux_only("system libraries are supplied on Linux only")


def pins(*groups):
    return {canonicalize_name(name): version for group in groups for name, version in pinned(group).items()}


def test_the_pins_agree_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    wanted = project["project"]["dependencies"] + project["project"]["optional-dependencies"]["postgresql"]
    for requirement in map(Requirement, wanted + project["build-system"]["requires"]):
        assert pins("run", "backend")[canonicalize_name(requirement.name)] in requirement.specifier


@pytest.mark.parametrize("groups", [("run",), ("run", "backend", "test"), ("run", "backend", "test", "lint")])
def test_all_that_a_pinned_package_needs_is_pinned(groups):
    versions = pins(*groups)
    systems = [("linux", "Linux", "posix"), ("win32", "Windows", "nt"), ("darwin", "Darwin", "posix")]
    targets = [
        {"sys_platform": platform, "platform_system": system, "os_name": name, "python_version": python, "extra": ""}
        for platform, system, name in systems
        for python in ("3.11", "3.12", "3.13")
    ]
    for name in versions:
        try:
            needs = map(Requirement, distribution(name).requires or ())
        except PackageNotFoundError:
            pytest.skip(f"{name} is not installed")
        for need in needs:
            if not need.marker or any(map(need.marker.evaluate, targets)):
                assert versions[canonicalize_name(need.name)] in need.specifier, f"{name} needs {need}"


def test_the_launcher_and_the_build_need_nothing_but_python():
    bare = [sys.executable, "-S", "-c", "import installer.launcher, installer.build, installer.lint"]
    assert subprocess.run(bare, cwd=ROOT, capture_output=True).stderr == b""


class Rehearsal(Environment):
    """The real bookkeeping and a real venv, with pip's work only noted."""

    def __init__(self, folder):
        super().__init__(folder)
        self.installed, self.interrupt = [], False

    def _pip(self, *arguments):
        if self.interrupt:
            raise KeyboardInterrupt
        self.installed += [Path(word).stem for word in arguments if word.endswith(".txt")]
        self.program("offerdesk").touch()

    def prepared(self, *groups):
        self.installed = []
        with self.locked():
            self.prepare(*groups)
        return self.installed


@pytest.fixture
def rehearsal(tmp_path, monkeypatch):
    monkeypatch.setattr(environment, "PINS", shutil.copytree(environment.PINS, tmp_path / "pins"))
    monkeypatch.setattr(environment, "output_of", lambda *_, **__: "")
    return Rehearsal(tmp_path / "an environment")


def test_each_group_is_installed_once(rehearsal):
    assert rehearsal.prepared() == ["run", "backend"]
    assert rehearsal.prepared() == []
    assert rehearsal.prepared("test") == ["test"]
    assert rehearsal.prepared("test") == []


def test_changed_pins_start_it_from_nothing(rehearsal):
    rehearsal.prepared("test")
    (rehearsal.folder / "dropped package").touch()
    (environment.PINS / "test.txt").write_text("pytest==1\n")
    assert rehearsal.prepared() == ["run", "backend"]
    assert not (rehearsal.folder / "dropped package").exists()


def test_an_interrupted_build_is_not_trusted(rehearsal):
    rehearsal.prepared()
    rehearsal.interrupt = True
    with pytest.raises(KeyboardInterrupt):
        rehearsal.prepared("test")
    rehearsal.interrupt = False
    assert rehearsal.prepared() == ["run", "backend"]


def test_a_folder_of_the_users_is_never_cleared(rehearsal):
    rehearsal.folder.mkdir()
    (rehearsal.folder / "thesis.txt").touch()
    with pytest.raises(SetupError, match="holds other files"):
        rehearsal.prepared()
    assert [path.name for path in rehearsal.folder.iterdir()] == ["thesis.txt"]


def test_a_checkout_is_found_whatever_letters_its_path_has(rehearsal, tmp_path, monkeypatch):
    checkout = tmp_path / "José Łoś"
    checkout.mkdir()
    (checkout / "ours.py").touch()

    def pip(*arguments):
        folder = next(rehearsal.folder.glob("[Ll]ib/**/site-packages"))
        (folder / "_editable_impl_offerdesk.pth").write_text(str(checkout), encoding="utf-8")

    monkeypatch.setattr(environment, "ROOT", checkout)
    monkeypatch.setattr(rehearsal, "_pip", pip)
    rehearsal.prepared()
    assert next(rehearsal.folder.rglob("*.pth")).read_bytes().isascii()  # which every code page reads alike
    assert subprocess.run([rehearsal.python, "-I", "-c", "import ours"], capture_output=True).stderr == b""


@pytest.mark.parametrize(
    ("python", "versions", "advice"),
    [
        ((3, 15), "2.5.2, 2.5.3", r"Python 3\.11 to 3\.14, and this is 64-bit Python 3\.15\. .*\n.*3\.14 installer"),
        ((3, 13), "2.5.2, 2.5.3", r"index answered, but has no wheel of that version for Python 3\.13"),
        ((3, 13), "none", "Check the network"),
    ],
)
def test_the_network_is_not_blamed_for_a_missing_wheel(tmp_path, monkeypatch, python, versions, advice):
    def pip(*_, **__):
        raise SetupError(
            f"ERROR: Could not find a version that satisfies the requirement numpy==2.4.6 (from versions: {versions})\n"
            "ERROR: No matching distribution found for numpy==2.4.6"
        )

    monkeypatch.setattr(environment, "output_of", pip)
    with pytest.raises(SetupError, match=advice) as failure, monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (*python, 0))
        Environment(tmp_path)._pip("numpy==2.4.6")
    assert ("network" in str(failure.value)) == (versions == "none")


def test_ctrl_c_leaves_the_answer_to_the_program(tmp_path):
    started, pressed = tmp_path / "started", tmp_path / "pressed"
    program = (
        "import os, sys, time; open(sys.argv[1], 'w').close()\n"
        "while not os.path.exists(sys.argv[2]): time.sleep(0.01)\n"
        "sys.exit(7)"
    )

    def press():
        while not started.exists():
            time.sleep(0.01)
        signal.raise_signal(signal.SIGINT)
        pressed.touch()

    before = signal.getsignal(signal.SIGINT)
    threading.Thread(target=press, daemon=True).start()
    try:
        assert launcher.wait_for([sys.executable, "-c", program, str(started), str(pressed)], dict(os.environ)) == 7
    except KeyboardInterrupt:
        pytest.fail("the launcher took Ctrl+C for itself")
    assert signal.getsignal(signal.SIGINT) is before


def test_upgrades_and_graphics_drivers_are_not_unpacked():
    simulation = (
        "Inst libc6 [2.36-9] (2.36-10 Debian:12/stable [amd64])\n"
        "Inst libglx-mesa0 (22.3.6-1 Debian:12/stable [amd64])\n"
        "Inst libgl1 (1.6.0-1 Debian:12/stable [amd64])\n"
        "Conf libgl1 (1.6.0-1 Debian:12/stable [amd64])\n"
    )
    assert apt.new_packages(simulation) == ["libgl1"]


@linux
def test_without_apt_it_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(qt_libraries, "_missing", lambda *_: ["libxcb-cursor0"])
    with pytest.raises(SetupError, match=r"(?s)apt-get install libxcb-cursor0.*libxcb-cursor\.so\.0"):
        qt_libraries.supply_qt(Environment(tmp_path), window=True)


@linux
def test_what_was_unpacked_is_put_to_use(tmp_path, monkeypatch):
    def unpack(packages, into, scratch):
        for name in ("usr/lib/x86_64-linux-gnu/libGL.so.1", "usr/share/fonts/DejaVuSans.ttf"):
            (into / name).parent.mkdir(parents=True)
            (into / name).touch()

    answers = iter([["libgl1", "fonts-dejavu-core"], []])
    monkeypatch.delenv("FONTCONFIG_FILE", raising=False)
    monkeypatch.setattr(qt_libraries, "_missing", lambda *_: next(answers))
    monkeypatch.setattr(apt, "unpack", unpack)
    qt_libraries.supply_qt(Environment(tmp_path), window=False)
    variables = qt_libraries.qt_variables(Environment(tmp_path))
    assert variables["LD_LIBRARY_PATH"].endswith(f"{tmp_path}/system/usr/lib/x86_64-linux-gnu")
    assert f"{tmp_path}/system/usr/share/fonts" in Path(variables["FONTCONFIG_FILE"]).read_text()

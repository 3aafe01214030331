"""The packages, made from a toy bundle. installer/check-package.sh tries the real one."""

import shutil
import sys
from importlib.metadata import PathDistribution
from pathlib import Path

import pytest

from console.cli import COMMANDS
from installer import build, contents, debian, notices, windows
from installer.environment import Environment, pinned
from installer.steps import ROOT, SetupError, output_of


@pytest.fixture
def bundle(tmp_path):
    folder = tmp_path / "a bundle"
    (folder / "_internal").mkdir(parents=True, mode=0o700)
    (folder / "_internal" / "data.txt").write_text("data")
    shutil.copy(shutil.which("true") or ROOT / "LICENSE", folder / "offerdesk")
    shutil.copy(ROOT / "LICENSE", folder)
    return folder


def test_the_bundle_gets_what_is_loaded_by_name():
    assert set(contents.own_modules()) >= {f"console.cli.{module}" for module, _ in COMMANDS.values()}
    files = {Path(folder, Path(source).name).as_posix() for source, folder in contents.own_files()}
    assert files >= {"resources/settings.toml", "resources/rule_sets/imm.toml", "models/migrations/env.py"}
    assert any(name.startswith("models/migrations/versions/0001") for name in files)
    assert not any(name.endswith(".pyc") for name in files)


def test_the_bundle_gets_the_manual():
    files = {Path(folder, Path(source).name).as_posix() for source, folder in contents.manual_files()}
    assert files >= {"resources/docs/guide.md", "resources/docs/images/board.png"}


def test_the_bundle_gets_the_libraries_beside_any_wheel(tmp_path, monkeypatch):
    names = ["any/__init__.py", "any/_core.pyd", "any.libs/msvcp140-a4c2.dll"]
    for name in (*names, "any.dist-info/RECORD"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("".join(f"{each},,\n" for each in names))
    monkeypatch.setattr(contents, "pinned", lambda group: {"any": "1"})
    monkeypatch.setattr(contents, "distribution", lambda name: PathDistribution(tmp_path / f"{name}.dist-info"))
    assert contents.wheel_libraries() == [(str(tmp_path / "any.libs" / "msvcp140-a4c2.dll"), "any.libs")]


@pytest.mark.linux_only("the toy bundle's program is a shell script")
def test_a_bundle_that_fails_its_self_check_stops_the_build(bundle, tmp_path):
    (bundle / "offerdesk").write_text('#!/bin/sh\necho "$1: the solver cannot be loaded" >&2; exit 1\n')
    with pytest.raises(SetupError, match="self-check: the solver cannot be loaded"):
        build.check_bundle(bundle, Environment(tmp_path))


def test_a_step_is_over_though_something_that_it_started_lives_on(tmp_path):
    lingers = (
        "import os, sys, time\n"
        "for _ in range(600): time.sleep(0.1); os.path.exists(sys.argv[1]) or sys.exit()\n"
        "os.remove(sys.argv[1])"
    )
    step = "import subprocess as s, sys; s.Popen([sys.executable, '-c', *sys.argv[1:]], stderr=2); print('done')"
    (tmp_path / "alive").touch()
    assert output_of(sys.executable, "-c", step, lingers, tmp_path / "alive") == "done\n"
    assert (tmp_path / "alive").exists()
    (tmp_path / "alive").unlink()


def test_no_module_that_we_import_is_left_out():
    source = "".join(path.read_text("utf-8") for name in contents.PACKAGES for path in (ROOT / name).rglob("*.py"))
    assert [name for name in contents.LEFT_OUT if f"import {name}\n" in source or f"from {name} import" in source] == []


def test_the_notices_cover_every_dependency():
    text = notices.notices()
    assert all(f" {version}" in text for version in pinned("run").values())
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in text


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs Debian's dpkg-dev")
def test_the_debian_package(bundle, tmp_path):
    package = debian.build_package(bundle, "1.2.3", tmp_path)
    assert output_of("dpkg-deb", "--field", package, "Version") == "1.2.3\n"
    assert output_of("dpkg-deb", "--field", package, "Depends").startswith("libc6 (>=")
    listing = {line.split()[5]: line.split()[:2] for line in output_of("dpkg-deb", "-c", package).splitlines()}
    assert listing["./opt/offerdesk/offerdesk"] == ["-rwxr-xr-x", "root/root"]
    assert listing["./opt/offerdesk/_internal/"] == ["drwxr-xr-x", "root/root"]
    assert listing.keys() >= {
        "./usr/bin/offerdesk",
        "./usr/share/applications/offerdesk.desktop",
        "./usr/share/icons/hicolor/scalable/apps/offerdesk.svg",
    }


def test_a_build_names_what_the_machine_lacks_before_it_bundles(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda tool: None if tool == "dpkg-shlibdeps" else tool)
    monkeypatch.setattr(debian, "all_libraries", lambda: {"libabsent.so.0": "libabsent0"})
    monkeypatch.setattr(build, "build_bundle", lambda: pytest.fail("bundled first"))
    with pytest.raises(SetupError, match=r"apt-get install dpkg-dev libabsent0$"):
        build.build()


@pytest.mark.skipif(not windows.find_makensis(), reason="needs NSIS")
def test_the_windows_installer_compiles_and_asks_for_no_administrator(bundle, tmp_path):
    setup = windows.build_setup(bundle, "1.2.3", tmp_path).read_bytes()
    assert setup.startswith(b"MZ")
    assert b'level="asInvoker"' in setup

"""Finding out whether a window can open."""

import subprocess
import sys

import pytest

from console import display

pytestmark = pytest.mark.linux_only("elsewhere there is always a display")


@pytest.fixture(autouse=True)
def bare(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize("platform", ["", "xcb", "wayland;xcb"])
def test_no_display(monkeypatch, platform):
    monkeypatch.setenv("QT_QPA_PLATFORM", platform)
    assert display.no_display()
    assert display.display_problem() == display.NO_DISPLAY


def test_offscreen_needs_no_display_and_the_probe_imports_no_qt(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    ask = "import sys; from console.display import *; print(display_problem(), no_display(), 'PySide6' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", ask], text=True).split() == ["None", "False", "False"]


def test_a_dead_display_is_told_from_none(monkeypatch):
    monkeypatch.setenv("DISPLAY", "nonsense")  # names no host or socket, so nothing is contacted
    missing = display.missing_packages()
    assert not display.no_display()
    assert ("apt-get install" if missing else "'nonsense' does not answer") in display.display_problem()


def test_a_platform_on_which_qt_would_abort(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "nonsense")
    assert "failed on the platform nonsense" in display.display_problem()


def test_missing_libraries_are_named_with_their_packages(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "nonsense")
    monkeypatch.setitem(display.QT_LIBRARIES, "libabsent.so.1", "libabsent1")
    problem = display.display_problem()
    assert "apt-get install libabsent1\n" in problem
    assert "libabsent.so.1" in problem

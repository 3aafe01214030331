"""What installer/run.py does: prepare the environment, then hand over to offerdesk or to pytest."""

import os
import signal
import subprocess

from console.cli import COMMANDS
from console.display import no_display
from installer.environment import Environment, launcher_environment
from installer.qt_libraries import qt_variables, supply_qt
from installer.steps import ROOT, SetupError, say

_DRAW_A_PDF = {"review", "self-check"}  # which takes Qt


def launch(arguments: list[str]) -> int:
    environment = launcher_environment()
    if arguments[:1] == ["test"]:
        return _test(environment, arguments[1:])
    with environment.locked():
        environment.prepare()
        opens_window = not (COMMANDS.keys() | {"--help", "-h", "--version"}).intersection(arguments)
        if (opens_window and not no_display()) or _DRAW_A_PDF.intersection(arguments):
            try:
                supply_qt(environment, opens_window)
            except SetupError as error:
                # Offerdesk checks for itself, and may get by: on Wayland it needs none of X11's libraries.
                say(str(error))
    return _hand_over([str(environment.program("offerdesk")), *arguments], qt_variables(environment))


def _test(environment: Environment, arguments: list[str]) -> int:
    with environment.locked():
        environment.prepare("test")
        supply_qt(environment, window=False)
    os.chdir(ROOT)
    pytest = [str(environment.python), "-m", "pytest", *(arguments or ["-q", "-n", "auto", "--maxprocesses", "4"])]
    return _hand_over(pytest, qt_variables(environment) | {"QT_QPA_PLATFORM": "offscreen"})


def _hand_over(command: list[str], variables: dict[str, str]) -> int:
    """Become the program where the system allows, so that a signal to `serve` reaches it."""
    if os.name == "posix":
        os.execve(command[0], command, variables)
    return wait_for(command, variables)


def wait_for(command: list[str], variables: dict[str, str]) -> int:
    """Its exit status. Ctrl+C reaches both processes, and it is for the program to answer."""
    before = signal.signal(signal.SIGINT, lambda *_: None)  # not SIG_IGN, which a program may inherit
    try:
        return subprocess.call(command, env=variables)
    finally:
        signal.signal(signal.SIGINT, before)

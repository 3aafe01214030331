"""Whether Qt can open a window here. Qt itself answers "no" by aborting the process, so we ask first.

This module uses the standard library alone: the launcher imports it before there is an environment.
"""

import ctypes
import os
import sys
import threading
from importlib.util import find_spec
from pathlib import Path

# The system libraries that Qt's Linux wheels link to, each with its Debian and Ubuntu package.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libzstd.so.1": "libzstd1",
}
X11_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb.so.1": "libxcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
WAYLAND_LIBRARIES = {"libwayland-client.so.0": "libwayland-client0", "libwayland-cursor.so.0": "libwayland-cursor0"}

NO_DISPLAY = "There is no display (neither DISPLAY nor WAYLAND_DISPLAY is set), so the console cannot open."
_PATIENCE_SECONDS = 10.0


def _platforms() -> list[str]:
    """The platform plugins that Qt would try, in its order."""
    if asked := os.environ.get("QT_QPA_PLATFORM"):
        return [entry.partition(":")[0].lower() for entry in asked.split(";")]
    return [name for name, variable in (("wayland", "WAYLAND_DISPLAY"), ("xcb", "DISPLAY")) if os.environ.get(variable)]


def no_display() -> bool:
    """True where nothing names a display. False where one is named, even if it is dead or libraries are missing."""
    if sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        return False
    return all(name == "xcb" or name.startswith("wayland") for name in _platforms())


def missing_packages(window: bool = True) -> list[str]:
    """The Debian packages whose libraries Qt needs and cannot load. Without `window`: to draw off screen."""
    if sys.platform != "linux":
        return []
    needed = dict(QT_LIBRARIES)
    if window and "xcb" in _platforms():
        needed |= X11_LIBRARIES
    if window and "wayland" in _platforms():
        needed |= WAYLAND_LIBRARIES
    return packages_lacking(needed)


def all_libraries() -> dict[str, str]:
    return QT_LIBRARIES | X11_LIBRARIES | WAYLAND_LIBRARIES


def packages_lacking(libraries: dict[str, str]) -> list[str]:
    return [package for library, package in libraries.items() if _load_failure(library)]


def install_command(*packages: str) -> str:
    return f"sudo apt-get update && sudo apt-get install {' '.join(packages)}"


def install_advice(packages: list[str]) -> str:
    names = ", ".join(library for library, package in all_libraries().items() if package in packages)
    return f"Qt needs system packages that are missing. On Debian or Ubuntu, run:\n    {install_command(*packages)}" + (
        f"\nOn another Linux, install the packages that provide {names}." if names else ""
    )


def display_problem() -> str | None:
    """Why a window cannot open, written for the user; None if it can. `no_display` tells the one kind from the rest."""
    if sys.platform != "linux":
        return None
    if no_display():
        return NO_DISPLAY
    platforms = _platforms()
    # The usual platforms are checked with what Qt is about to load anyway. The rest take a second process.
    if platforms not in (["xcb"], ["offscreen"]) or not (plugin := _plugin(platforms[0])):
        return None if _qt_starts() else _explain(f"it failed on the platform {' or '.join(platforms)}")
    if failure := _load_failure(str(plugin)):
        return _explain(failure)
    if platforms == ["xcb"] and not _x_server_answers():
        return (
            f"The display {os.environ.get('DISPLAY', '')!r} does not answer or refuses you, so the console cannot open."
            " Check DISPLAY and XAUTHORITY; over SSH, connect with ssh -X."
        )
    return None


def _explain(failure: str) -> str:
    if packages := missing_packages():
        return install_advice(packages)
    return f"Qt cannot start: {failure}. Check DISPLAY, WAYLAND_DISPLAY and QT_QPA_PLATFORM."


def _load_failure(library: str) -> str | None:
    try:
        ctypes.CDLL(library)
    except OSError as error:
        # In a bundle, the loader's own words are in the cause.
        return str(error.__cause__ or error)
    return None


def _plugin(platform: str) -> Path | None:
    """PySide6's own platform plugin, unless Qt has been told to look for one elsewhere."""
    spec = find_spec("PySide6")
    if spec is None or not spec.submodule_search_locations:
        return None
    plugins = Path(spec.submodule_search_locations[0], "Qt", "plugins")
    elsewhere = os.environ.get("QT_QPA_PLATFORM_PLUGIN_PATH") or os.environ.get("QT_PLUGIN_PATH")
    if elsewhere and Path(elsewhere) != plugins:
        return None
    plugin = plugins / "platforms" / f"libq{platform}.so"
    return plugin if plugin.exists() else None


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    answered = threading.Event()

    def connect() -> None:
        # Left open: a server resets when its last client leaves, and would turn Qt away while it does.
        if not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None))):
            answered.set()

    caller = threading.Thread(target=connect, daemon=True)
    caller.start()
    caller.join(_PATIENCE_SECONDS)
    return answered.is_set()


def _start_qt() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler
    from PySide6.QtGui import QGuiApplication

    # Leaving before the abort spares the user a core dump and a crash report.
    qInstallMessageHandler(lambda kind, *_: os._exit(1) if kind == QtMsgType.QtFatalMsg else None)
    os._exit(0 if QGuiApplication(["offerdesk"]).screens() else 1)


def _qt_starts() -> bool:
    import multiprocessing

    trial = multiprocessing.get_context("spawn").Process(target=_start_qt, daemon=True)
    trial.start()
    trial.join(_PATIENCE_SECONDS)
    trial.kill()
    return trial.exitcode == 0

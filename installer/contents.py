"""What goes into the bundle. offerdesk.spec asks here, so that the answers are linted and tested."""

from importlib.metadata import distribution
from pathlib import Path, PurePath

from installer.environment import pinned
from installer.steps import ROOT

PACKAGES = ("console", "models", "resources", "services")
_MIGRATIONS = ROOT / "models" / "migrations"

# Named only in strings, by SQLAlchemy, pandas, psycopg and zoneinfo, or by migrations that Alembic reads as files.
IMPORTED_BY_NAME = (
    "alembic.context",
    "alembic.op",
    "openpyxl",
    "psycopg",
    "psycopg_binary",
    "sqlalchemy.dialects.postgresql.psycopg",
    "sqlalchemy.dialects.sqlite",
    "tzdata",
)
LEFT_OUT = (
    "PySide6.QtNetwork",
    "curses",
    "pip",
    "pyqtgraph.examples",
    "pyqtgraph.jupyter",
    "pyqtgraph.opengl",
    "readline",
    "setuptools",
    "tkinter",
)

# The rest are for kiosks, GTK and 3D, and each would bring system libraries or Qt modules of its own.
_QT_PLUGINS = {
    "iconengines": ("",),
    "imageformats": ("qico", "qsvg"),
    "platforminputcontexts": ("compose", "ibus"),
    "platforms": ("qcocoa", "qoffscreen", "qwayland", "qwindows", "qxcb"),
    "platformthemes": ("xdgdesktopportal",),
    "styles": ("",),
    "wayland-decoration-client": ("",),
    "wayland-shell-integration": ("xdg-shell",),
}
_UNUSED_QT_MODULES = ("Qt6EglF", "Qt6Network", "Qt6Pdf", "Qt6Qml", "Qt6Quick", "Qt6VirtualKeyboard", "Qt6WlShell")


def own_modules() -> list[str]:
    """All of them, since commands and screens are imported by name."""
    files = (path for package in PACKAGES for path in sorted((ROOT / package).rglob("*.py")))
    names = (".".join(path.relative_to(ROOT).with_suffix("").parts) for path in files if path.stem.isidentifier())
    return [name.removesuffix(".__init__") for name in names if not name.endswith((".__main__", ".migrations.env"))]


def own_files() -> list[tuple[str, str]]:
    """Each file that is read at run time, with its folder in the bundle."""

    def is_read(path: Path) -> bool:
        return (
            path.is_file() and "__pycache__" not in path.parts and (path.suffix != ".py" or _MIGRATIONS in path.parents)
        )

    files = (path for package in PACKAGES for path in sorted((ROOT / package).rglob("*")) if is_read(path))
    return [(str(path), str(path.parent.relative_to(ROOT))) for path in files]


def manual_files() -> list[tuple[str, str]]:
    """The pages and pictures that Help shows, each with its folder in the bundle."""
    files = (path for path in sorted((ROOT / "docs").rglob("*")) if path.is_file())
    return [(str(path), str("resources" / path.parent.relative_to(ROOT))) for path in files]


def wheel_libraries() -> list[tuple[str, str]]:
    """The DLLs that wheels keep in a folder beside their package, such as highspy.libs, each with that folder.

    A package adds the folder to Windows' search as it is imported, which PyInstaller does not always see. On Linux
    each library names the folder itself.
    """
    files = (file for name in pinned("run") for file in distribution(name).files or ())
    return [
        (str(file.locate()), str(file.parent))
        for file in files
        if file.parts[0].endswith(".libs") and file.suffix.lower() == ".dll"
    ]


def is_wanted(destination: str) -> bool:
    """Whether to keep a file that PyInstaller collected."""
    path = PurePath(destination)
    if "PySide6" in path.parts and "plugins" in path.parts:
        return any(word in path.name for word in _QT_PLUGINS.get(path.parent.name, ()))
    if "PySide6" in path.parts and "translations" in path.parts:
        return False
    return not any(module in path.name for module in _UNUSED_QT_MODULES)

"""`python -m installer.notices FILE`: the licences of what the bundle holds, from the environment that builds it."""

import re
import sys
import sysconfig
from importlib.metadata import distribution
from pathlib import Path

from installer.environment import pinned

_NOTICE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_PREFACE = """\
Offerdesk is under the MIT licence (see LICENSE). This bundle also holds the software below, unmodified.

Qt, PySide6 and Shiboken (copyright The Qt Company Ltd. and others) and psycopg are used under the GNU Lesser General
Public License, version 3. Its text is under psycopg below, and that of the GNU General Public License, which it
extends, is at https://www.gnu.org/licenses/gpl-3.0.txt. Qt's libraries are separate files in _internal, which you may
replace; to replace psycopg, build the bundle again from Offerdesk's source. Qt's source is at
https://download.qt.io/official_releases/, and https://doc.qt.io/qt-6/licenses-used-in-qt.html lists the code of others
within it, such as ICU. psycopg-binary carries libpq (the PostgreSQL License), OpenSSL (Apache-2.0) and the other
libraries that libpq links to.
"""


def _section(title: str, texts: list[Path]) -> str:
    rule = "=" * 100
    bodies = (f"--- {path.name} ---\n{path.read_text(encoding='utf-8', errors='replace')}" for path in texts)
    return "\n".join([rule, title, rule, *bodies])


def package_notice(name: str) -> str:
    package = distribution(name)
    texts = [
        Path(str(file.locate()))
        for file in package.files or ()
        if _NOTICE.search(str(file)) and file.suffix not in (".py", ".pyc")
    ]
    stated = package.metadata.get_all("License-Expression") or package.metadata.get_all("License") or [""]
    licence = stated[0].partition("\n")[0]
    return _section(f"{package.name} {package.version}" + (f" ({licence})" if licence else ""), texts)


def notices(*more: str) -> str:
    folders = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    own = [path for folder in folders if (path := folder / "LICENSE.txt").exists()]
    python = _section(f"Python {sys.version.split()[0]} (PSF-2.0)", own[:1])
    return "\n".join([_PREFACE, python, *map(package_notice, [*pinned("run"), *more])])


if __name__ == "__main__":
    # PyInstaller's bootloader is the program file itself.
    Path(sys.argv[1]).write_text(notices("pyinstaller"), encoding="utf-8")

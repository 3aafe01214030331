"""A Qt application for drawing with no window, on a machine that may have no display."""

import os
import sys
from functools import cache

from console.display import display_problem, install_advice, missing_packages
from models.errors import OfferdeskError


@cache  # the cache keeps the application alive
def start_offscreen() -> object:
    """Raises OfferdeskError where Qt would abort."""
    # Elsewhere the native platform needs no display, and is the only one that finds the system's fonts.
    if sys.platform == "linux":
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        os.environ.pop("QT_QPA_PLATFORMTHEME", None)  # a desktop's theme would try to reach its display
        if packages := missing_packages(window=False):
            raise OfferdeskError(install_advice(packages))
        if problem := display_problem():
            raise OfferdeskError(problem)
    from PySide6.QtWidgets import QApplication

    return QApplication.instance() or QApplication(["offerdesk"])

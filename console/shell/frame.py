"""The parts of the window around the screens, for whatever has something to say in them."""

from typing import NamedTuple

from PySide6.QtWidgets import QMainWindow

from console.shell.attention import AttentionStrip
from console.shell.menus import Menus


class Frame(NamedTuple):
    window: QMainWindow
    menus: Menus
    attention: AttentionStrip

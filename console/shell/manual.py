"""The manual, in a window beside the console."""

import re
from functools import partial

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QKeySequence, QShortcut, QTextCursor, QTextDocument
from PySide6.QtWidgets import QLineEdit, QTextBrowser, QWidget

from console.widgets.boxes import column, row
from console.widgets.dialog import Dialog
from console.widgets.note import Note
from console.widgets.text import button
from services.manual import explained, manual_folder

PAGES = {"guide.md": "&Guide", "glossary.md": "G&lossary", "rules.md": "&Rules"}
_PICTURE_WIDTH = 800


class ManualWindow(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Offerdesk's manual")
        self.page = ""
        self.text = QTextBrowser(openLinks=False)
        self.text.setSearchPaths([str(manual_folder())])
        self.text.document().setDocumentMargin(16)
        self.search = QLineEdit(placeholderText="Find a word, a rule such as R5, or a code such as mw_locked")
        self.meaning = Note()
        pages = [button(title, partial(self.show_page, page)) for page, title in PAGES.items()]
        self.setLayout(column(row(*pages, (self.search, 1)), self.meaning, (self.text, 1), margin=10))
        self.resize(_PICTURE_WIDTH + 100, 760)
        self.text.anchorClicked.connect(self._follow)
        self.search.textEdited.connect(lambda: self._find(again=False))
        self.search.returnPressed.connect(lambda: self._find(again=True))
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        self.search.setFocus()

    def show_page(self, page: str, heading: str = "") -> None:
        try:
            markdown = (manual_folder() / page).read_text(encoding="utf-8")
        except OSError:
            self.meaning.say(f"This installation has no page {page}.", "warning")
            return
        self.page = page
        self.meaning.say(None)
        self.text.setMarkdown(markdown)
        self._fit_pictures()
        block = self.text.document().begin()
        while heading and block.isValid():
            if block.blockFormat().headingLevel() and _anchor(block.text()) == heading:
                top = self.text.document().documentLayout().blockBoundingRect(block).top()
                self.text.verticalScrollBar().setValue(int(top))
                break
            block = block.next()

    def _fit_pictures(self) -> None:
        document = self.text.document()
        found = document.find("\N{OBJECT REPLACEMENT CHARACTER}")
        while not found.isNull():
            picture = found.charFormat().toImageFormat()
            if picture.isValid():
                image = QImage(str(manual_folder() / picture.name()))
                if image.width() > _PICTURE_WIDTH:
                    image = image.scaledToWidth(_PICTURE_WIDTH, Qt.TransformationMode.SmoothTransformation)
                document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(picture.name()), image)
            found = document.find("\N{OBJECT REPLACEMENT CHARACTER}", found)
        document.markContentsDirty(0, document.characterCount())

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        else:
            self.show_page(link.path() or self.page, link.fragment())

    def _find(self, again: bool) -> None:
        sought = self.search.text().strip()
        meaning = explained(sought) or explained(sought.upper())
        if not (again and self.text.find(sought)):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            if sought and not self.text.find(sought):
                meaning = meaning or "That is not on this page."
        self.meaning.say(meaning)


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def open_manual(parent: QWidget, page: str) -> ManualWindow:
    shown = next((each for each in parent.findChildren(ManualWindow) if each.isVisible()), None)
    manual = shown or ManualWindow(parent)
    manual.show_page(page)
    manual.open()
    return manual

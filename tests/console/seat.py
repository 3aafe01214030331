from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence

from console.state.board_lines import MARKS
from console.widgets.form import FormDialog
from services.desk import Desk
from services.store import Store


class Operator:
    """Someone at the real window, with a keyboard."""

    def __init__(self, window, qtbot):
        self.window, self.session, self.store, self._qtbot = window, window.session, window.session.store, qtbot
        self.others = []

    def settle(self):
        self.window.settle()

    def at(self, time):
        self.window.clock.set(time)
        self.session.minute_passed.emit()
        self.settle()

    def screen(self, name, target=None):
        screen = self.window.open_screen(name, target)
        self.settle()
        return screen

    def forms(self):
        windows = (self.window, *self.window.workspace.windows.values())
        return [form for each in windows for form in each.findChildren(FormDialog) if form.isVisible()]

    def form(self):
        self.settle()
        (form,) = self.forms()
        return form

    def action(self, title):
        (action,) = [each for each in self.window.menus.actions() if each.iconText().startswith(title)]
        return action

    def choose(self, title):
        """The form that a menu's action opens."""
        self.action(title).trigger()
        return self.form()

    def press(self, keys):
        """Wherever the keyboard is."""
        top = next(iter(self.forms()), self.window)
        top.activateWindow()
        self._qtbot.waitUntil(top.isActiveWindow)
        key = QKeySequence(keys)[0]
        self._qtbot.keyClick(top.focusWidget() or top, key.key(), key.keyboardModifiers())
        if key.keyboardModifiers() & Qt.KeyboardModifier.AltModifier:
            self._qtbot.wait(150)  # a button shows itself pressed before it acts
        self.settle()

    def type(self, text, field=None):
        self._qtbot.keyClicks(field or self.forms()[0].focusWidget(), text)
        self.settle()

    def cell(self, resource, ending):
        """What the Board shows in an hour ending, with its marks in words."""
        grid = self.screen("board").grid
        mark = grid.rows[grid.position(resource)].marks[ending - 1]
        return mark and mark.text.translate({ord(sign): f" {state}" for state, sign in MARKS.items()})

    def line(self):
        """What the line of the most pressing event says."""
        return self.window.event_line.text.text()

    def open_events(self, kind):
        return [event for event in self.session.events.open if event.kind == kind]

    def entries(self, *actions):
        return [each for each in self.store.entries() if each.action in actions]

    def elsewhere(self, operator, role="dispatcher"):
        """A colleague's desk on the same store."""
        Desk(self.store).grant(operator, role)
        self.others.append(Store.open(self.store.path, clock=self.window.clock, operator=operator))
        return Desk(self.others[-1])

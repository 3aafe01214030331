"""What needs the operator, each with the button that deals with it."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea

from console.forms.responses import acknowledge_events, mark_of, response_to, state_of, why_not_acknowledge, wording
from console.state.session import Session
from console.widgets.boxes import column, holding, row
from console.widgets.text import allow, button, keep_keyboard_from, label
from console.widgets.theme import set_state
from models.shift import Event

_MOST_CARDS = 20


class Card(QFrame):
    def __init__(self, session: Session, event: Event) -> None:
        super().__init__()
        self._session, self.about = session, event
        self.setProperty("role", "card")
        self.mark, self.text = label(role="heading"), label(wrap=True)
        self.mark.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.mark.setFixedWidth(20)
        self.respond_button = button("", lambda: response_to(self, session, self.about).call())
        self.acknowledge_button = button("Acknowledge", lambda: acknowledge_events(self, session, [self.about]))
        keep_keyboard_from(self.respond_button, self.acknowledge_button)
        self.setLayout(row(self.mark, (self.text, 1), self.respond_button, self.acknowledge_button, margin=4))

    def show_event(self, event: Event) -> None:
        self.about = event
        seen = f" Acknowledged by {event.acknowledgement.operator}." if event.acknowledgement else ""
        self.text.setText(wording(self._session, event) + seen)
        self.respond_button.setText(response_to(self, self._session, event).verb)
        self.acknowledge_button.setVisible(event.unacknowledged)
        allow(self.acknowledge_button, why_not_acknowledge(self._session, [event]))
        self.mark.setText(mark_of(event))
        set_state(self.mark, state_of(event))


class Needs(QScrollArea):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.cards: dict[str, Card] = {}
        self.nothing = label(role="muted", wrap=True)
        self.more = button("", partial(session.open_screen, "events"), role="link")
        self._column = column(spacing=4)
        self.setWidget(holding(column(self.nothing, self._column, self.more, None)))
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def refresh(self) -> None:
        """A card is kept while its event is, so that a button does not vanish from under a click."""
        watch = self._session.events
        before, self.cards = self.cards, {}
        for position, event in enumerate(watch.open[:_MOST_CARDS]):
            card = self.cards[event.key] = before.pop(event.key) if event.key in before else Card(self._session, event)
            if self._column.indexOf(card) != position:
                self._column.insertWidget(position, card)
            card.show_event(event)
        for card in before.values():
            self._column.removeWidget(card)
            card.hide()
            card.deleteLater()
        self.nothing.setText(
            "Nothing is open. What needs you appears here, and sounds." if watch.loaded else "Reading…"
        )
        self.nothing.setVisible(not watch.open)
        self.more.setText(f"{len(watch.open) - _MOST_CARDS:,} more, in Events")
        self.more.setVisible(len(watch.open) > _MOST_CARDS)

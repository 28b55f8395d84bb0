"""Notices, stacked above the status bar."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from msa_gui.document.notices import Notice, Notices
from msa_gui.ui.controls import IconButton, fill_layout, plain_label, push_button
from msa_gui.ui.theme import ERROR, blend


class Banner(QWidget):
    """One notice, with its button and Dismiss."""

    def __init__(self, notices: Notices, topic: str, notice: Notice) -> None:
        super().__init__()
        self.notice = notice
        self.setAccessibleName(notice.text)
        self.label = plain_label(notice.text)
        self.label.setWordWrap(True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        row = fill_layout(QHBoxLayout(self), (self.label, 1), margins=(14, 2, 6, 2))
        if notice.action:
            self.button = push_button(notice.button, partial(notices.act, topic))
            self.button.setAccessibleDescription(notice.text)
            row.addWidget(self.button)
        dismiss = IconButton("close", "Dismiss", partial(notices.dismiss, topic))
        dismiss.setAccessibleDescription(notice.text)
        row.addWidget(dismiss)

    def paintEvent(self, event: QPaintEvent) -> None:
        accent = ERROR if self.notice.is_error else self.palette().highlight().color()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), blend(self.palette().base().color(), accent, 0.16))
            painter.fillRect(0, 0, 4, self.height(), accent)


class Banners(QWidget):
    """A `Banner` for each notice that is shown."""

    def __init__(self, notices: Notices) -> None:
        super().__init__()
        self._notices = notices
        self.banners: dict[str, Banner] = {}
        self._column = fill_layout(QVBoxLayout(self), spacing=1)
        notices.changed.connect(self._refresh)

    def newest(self, *, offering: bool = False) -> str:
        """The topic of the last banner, or with `offering` of the last with a button. Else empty."""
        topics = [topic for topic, each in self.banners.items() if each.notice.action or not offering]
        return topics[-1] if topics else ""

    def _refresh(self) -> None:
        shown = self._notices.shown
        self.setVisible(bool(shown))  # an empty column would keep its height until the next layout pass
        for topic, banner in list(self.banners.items()):
            if shown.get(topic) is not banner.notice:
                banner.hide()
                self.banners.pop(topic).deleteLater()
        for topic, notice in shown.items():
            if topic not in self.banners:
                self.banners[topic] = Banner(self._notices, topic, notice)
                self._column.addWidget(self.banners[topic])
                self.banners[topic].show()  # at once, or one that replaces another would flicker
                if QAccessible.isActive():
                    QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self, notice.text))

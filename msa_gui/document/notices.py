"""What the app has to tell the user, shown as banners."""

from collections.abc import Callable
from dataclasses import dataclass

from msa_gui.document.signals import PlainSignal


@dataclass(frozen=True)
class Notice:
    """A sentence, and perhaps a button that acts on it."""

    text: str
    is_error: bool = False
    button: str = ""
    action: Callable[[], object] | None = None
    stays: bool = False  # while its action may yet be cancelled; whoever completes it dismisses the notice


class Notices:
    """At most one notice on each topic."""

    def __init__(self) -> None:
        self.changed = PlainSignal[()]()
        self.hinted = PlainSignal[str]()  # a passing remark, for the status bar
        self.shown: dict[str, Notice] = {}

    def tell(
        self,
        topic: str,
        text: str,
        button: str = "",
        action: Callable[[], object] | None = None,
        *,
        stays: bool = False,
    ) -> None:
        self._show(topic, Notice(text, False, button, action, stays))

    def error(self, topic: str, text: str) -> None:
        self._show(topic, Notice(text, True))

    def act(self, topic: str) -> None:
        """Take up what the notice on `topic` offers."""
        if (notice := self.shown.get(topic)) and notice.action:
            if not notice.stays:
                self.dismiss(topic)
            notice.action()

    def dismiss(self, *topics: str) -> None:
        if [self.shown.pop(topic) for topic in topics if topic in self.shown]:
            self.changed.emit()

    def _show(self, topic: str, notice: Notice) -> None:
        if self.shown.get(topic) != notice:
            self.shown[topic] = notice
            self.changed.emit()

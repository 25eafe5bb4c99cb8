"""The service knows strings and integers. Any other name travels as a string, and is restored when it comes back."""

import operator
from collections.abc import Hashable
from typing import Any


class Names:
    """The names of one instance's sets, or of its elements: the program's own, and as they were sent.

    Those of a question or a change stand on top of `kept`, its instance's. So questions share no state that changes,
    and a long-lived instance does not remember every name that it was ever asked about.
    """

    def __init__(self, kept: "Names | None" = None) -> None:
        self._sent: dict[Hashable, Any] = {}
        self._own: dict[Any, Hashable] = {}
        self._kept_sent: dict[Hashable, Any] = kept._sent if kept else {}
        self._kept_own: dict[Any, Hashable] = kept._own if kept else {}

    def send(self, name: Hashable, as_text: bool = False) -> Any:
        """Return what `name` travels as. Different names stay different, even where they print alike."""
        if name in self._kept_sent:
            return self._kept_sent[name]
        if name in self._sent:
            return self._sent[name]
        if isinstance(name, str) and name in self._kept_own:  # As the service spells it, such as in `document()`.
            return name

        sent = str(name) if as_text or isinstance(name, bool) else _as_integer_or_text(name)
        while sent in self._own or sent in self._kept_own:
            sent = f"{sent} ({type(name).__name__})"
        self._own[sent] = name
        self._sent[name] = sent
        return sent

    def send_as_key(self, name: Hashable) -> Any:
        """Like `send`, for the key of an object. A number that is new to the service comes back as text."""
        sent = self.send(name)
        self._own.setdefault(str(sent), name)
        return sent

    def expect(self, name: Hashable, sent: Any) -> None:
        """Record a name that is written into a table."""
        self._sent.setdefault(name, sent)
        self._own.setdefault(sent, name)

    def keep(self) -> None:
        """Add these names to the kept instance's, once a change has brought them there."""
        for sent, name in self._own.items():
            self._kept_own.setdefault(sent, name)
        self._kept_sent.update(self._sent)

    def clear(self) -> None:
        self._sent.clear()
        self._own.clear()

    def find(self, name: Hashable) -> Any:
        """Return how the service knows a name that an option mentions."""
        if name in self._kept_sent:
            return self._kept_sent[name]
        if name in self._sent:
            return self._sent[name]
        return _as_integer_or_text(name)

    def restore(self, sent: Any) -> Hashable:
        """Return the program's own name for one that came back."""
        if sent in self._kept_own:
            return self._kept_own[sent]
        return self._own.get(sent, sent)


class Naming:
    """The names of an instance's sets and of its elements."""

    def __init__(self, kept: "Naming | None" = None) -> None:
        self.sets: Names = Names(kept.sets if kept else None)
        self.elements: Names = Names(kept.elements if kept else None)

    def keep(self) -> None:
        self.sets.keep()
        self.elements.keep()

    def transpose(self) -> None:
        former_sets = self.sets
        self.sets = self.elements
        self.elements = former_sets


def _as_integer_or_text(name: Any) -> int | str:
    if hasattr(name, "__index__"):
        return operator.index(name)
    return str(name)

"""The service knows strings and integers. Any other name travels as a string, and is restored when it comes back."""

import operator
from collections.abc import Hashable
from typing import Any


class Names:
    def __init__(self) -> None:
        self._sent: dict[Hashable, Any] = {}
        self._own: dict[Any, Hashable] = {}

    def send(self, name: Hashable, as_text: bool = False) -> Any:
        """Different names stay different, even where they print alike."""
        if name not in self._sent:
            is_whole = hasattr(name, "__index__") and not isinstance(name, bool) and not as_text
            sent: Any = operator.index(name) if is_whole else str(name)  # type: ignore[arg-type]
            while sent in self._own:
                sent = f"{sent} ({type(name).__name__})"
            self._sent[name], self._own[sent] = sent, name
        return self._sent[name]

    def expect(self, name: Hashable, sent: Any) -> None:
        """For a name that is written into a table."""
        self._sent.setdefault(name, sent)
        self._own.setdefault(sent, name)

    def clear(self) -> None:
        self._sent.clear()
        self._own.clear()

    def find(self, name: Hashable) -> Any:
        """How the service knows a name that an option mentions."""
        return self._sent.get(name, operator.index(name) if hasattr(name, "__index__") else str(name))  # type: ignore[arg-type]

    def restore(self, sent: Any) -> Hashable:
        return self._own.get(sent, sent)

"""The names of a catalogue's sets or elements, which can be changed at the cost of the change alone."""

from collections.abc import Sequence
from copy import copy
from itertools import count
from typing import Any, Self

import numpy as np

from service.model.instance import NameIndex, Names, Places, pick


class NameTable(NameIndex, Sequence[int | str]):
    """Names by id. A removed name keeps its id, which is not used again, and a new one gets the next.

    A table never changes. Those that are made from it share its first names and their index.
    """

    def __init__(self, names: Names, first_number: int | None = None) -> None:
        self._base = names
        self._base_index = NameIndex(names)
        self._added: list[int | str] = []
        self._changed: dict[int | str, int] = {}  # The id of each name that was added, or -1 if it was removed.
        self.removed: Places = np.zeros(0, np.int64)  # Rising.
        self.first_number = first_number  # Where a numbered format starts to count.
        if isinstance(names, range):
            self.first_number = names.start
        self.is_numbered = self.first_number is not None

    def __len__(self) -> int:
        """Count the ids, those of removed names too."""
        return len(self._base) + len(self._added)

    def __getitem__(self, position: Any) -> Any:
        if position < len(self._base):
            return self._base[position]
        return self._added[position - len(self._base)]

    @property
    def live_count(self) -> int:
        return len(self) - len(self.removed)

    def live_ids(self) -> Places:
        if len(self.removed):
            return np.delete(np.arange(len(self)), self.removed)
        return np.arange(len(self))

    def live_names(self) -> Names:
        if not self._changed:
            return self._base
        names = pick([*self._base, *self._added], self.live_ids())
        if self.first_number is None:
            return names
        numbers = range(self.first_number, self.first_number + len(names))
        return numbers if names == list(numbers) else names

    def ranks(self, ids: Places) -> Places:
        """Return the positions that these ids have among the live ones."""
        return ids - self.removed.searchsorted(ids)

    def names_of(self, ids: Places) -> list[int | str]:
        return pick(self if self._added else self._base, ids)

    def exactly(self, name: int | str) -> int:
        return self._changed.get(name, self._base_index.exactly(name))

    def all_exactly(self, names: Names) -> list[int]:
        ids = self._base_index.all_exactly(names)
        if self._changed:
            return list(map(self._changed.get, names, ids))
        return ids

    def find_all(self, names: Names) -> Places:
        if not self._changed and names == self._base:
            return np.arange(len(names))
        return super().find_all(names)

    def with_added(self, names: Names) -> Self:
        table = copy(self)
        table._added = [*self._added, *names]
        table._changed = self._changed | dict(zip(names, count(len(self))))
        return table

    def without(self, ids: Places) -> Self:
        table = copy(self)
        table._changed = self._changed | dict.fromkeys(self.names_of(ids), -1)
        table.removed = np.union1d(self.removed, ids)
        return table

    def numbered(self) -> Self:
        """Return this table as that of an array of sets, which counts from 0 unless it is numbered already."""
        table = copy(self)
        table.first_number = self.first_number or 0
        table.is_numbered = True
        return table

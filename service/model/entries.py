"""A catalogue's amounts: large arrays that never change, and a small overlay of the cells that changed since.

A cell is one set's amount of one element. NaN stands for no cell. A cell of 0 gives nothing, but keeps its element.
"""

import threading
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from service.model.instance import LOW_BITS, Floats, Ids, Places, find_sorted, is_last_of_run, starts, stretches

Keys = NDArray[np.int64]  # Pairs of ids: see `pair_keys`.

NO_KEYS: Keys = np.zeros(0, np.int64)


def pair_keys(high: NDArray[Any], low: NDArray[Any]) -> Keys:
    """Join two ids into a number that sorts by the first, and then by the second."""
    return high.astype(np.int64) << 32 | low


class Rows(NamedTuple):
    """As in an instance."""

    start: Ids
    elements: Ids
    amounts: Floats | None


class Spans(NamedTuple):
    """Set s holds `elements[first[s]:last[s]]`."""

    first: Places
    last: Places
    elements: Ids


class Counts(NamedTuple):
    """For each element, and once more, as 0, for all that come after the last."""

    cells: NDArray[np.int64]
    entries: NDArray[np.int64]  # The cells above 0.


class _Base:
    """The arrays of a snapshot. Its indexes are built when they are first needed, and serve all later versions."""

    def __init__(self, rows: Rows, zeros: Keys, elements: int) -> None:
        self.rows = rows
        self.zeros = zeros  # By element.
        self.elements = elements
        self._by_element: tuple[Places, Keys, Floats | None] | None = None
        self._indexing = threading.Lock()  # So that many requests at once build one index.

    @property
    def by_element(self) -> tuple[Places, Keys, Floats | None]:
        """Return where each element's entries start, and their keys and amounts."""
        if self._by_element is None:
            with self._indexing:
                self._by_element = self._by_element or self._index()
        return self._by_element

    def _index(self) -> tuple[Places, Keys, Floats | None]:
        start, elements, amounts = self.rows
        order = pair_keys(elements, np.arange(len(elements)))
        order.sort()  # Several times faster than a stable argsort.
        element_start = order.searchsorted(np.arange(self.elements + 1) << 32)
        order &= LOW_BITS
        owners = np.arange(len(start) - 1, dtype=np.int32).repeat(np.diff(start))
        keys = pair_keys(elements[order], owners[order])
        return element_start, keys, None if amounts is None else amounts[order]

    @cached_property
    def counts(self) -> Counts:
        entries = np.bincount(self.rows.elements, minlength=self.elements + 1)
        return Counts(entries + np.bincount(self.zeros >> 32, minlength=self.elements + 1), entries)


class Entries:
    """One version of the cells. It never changes."""

    def __init__(self, rows: Rows, zeros: Keys, elements: int) -> None:
        self._base = _Base(rows, zeros, elements)
        self._keys = NO_KEYS  # Of the overlay, by element, rising.
        self._amounts: Floats = np.zeros(0)
        self._counts: Counts | None = None
        self._spans: tuple[Spans, Floats] | None = None
        self.has_amounts = rows.amounts is not None or len(zeros) > 0  # Whether any cell was ever other than 1.

    @classmethod
    def empty(cls) -> Self:
        return cls(Rows(np.zeros(1, np.uint32), np.zeros(0, np.uint32), None), NO_KEYS, 0)

    @property
    def overlay_size(self) -> int:
        return len(self._keys)

    @property
    def base_size(self) -> int:
        return len(self._base.rows.elements)

    @property
    def counts(self) -> Counts:
        return self._counts or self._base.counts

    def amounts_at(self, keys: Keys) -> Floats:
        """Look up cells, whose keys are by element."""
        _, base_keys, base_amounts = self._base.by_element
        amounts = np.full(len(keys), np.nan)
        if len(self._base.zeros):
            amounts[find_sorted(self._base.zeros, keys)[1]] = 0
        places, is_found = find_sorted(base_keys, keys)
        amounts[is_found] = 1 if base_amounts is None else base_amounts[places[is_found]]
        places, is_found = find_sorted(self._keys, keys)
        amounts[is_found] = self._amounts[places[is_found]]
        return amounts

    def with_cells(self, keys: Keys, amounts: Floats) -> Self:
        """Return the version with these cells, whose keys are by element. Of equal keys the last counts."""
        keys, amounts = _latest(keys, amounts)
        changed = copy(self)
        changed._spans = None
        changed._counts = self._counts_after(keys, amounts)
        changed.has_amounts = self.has_amounts or bool((np.abs(amounts - 1) > 0).any())

        places, is_found = find_sorted(self._keys, keys)
        changed._amounts = self._amounts.copy()
        changed._amounts[places[is_found]] = amounts[is_found]
        if not is_found.all():
            is_new = ~is_found
            changed._keys = np.insert(self._keys, places[is_new], keys[is_new])
            changed._amounts = np.insert(changed._amounts, places[is_new], amounts[is_new])
        return changed

    def _counts_after(self, keys: Keys, amounts: Floats) -> Counts:
        old = self.amounts_at(keys)
        more_cells = np.subtract(amounts >= 0, old >= 0, dtype=np.int64)
        more_entries = np.subtract(amounts > 0, old > 0, dtype=np.int64)
        if not (more_cells.any() or more_entries.any()):
            return self.counts
        elements = keys >> 32
        missing = max(0, int(elements[-1]) + 2 - len(self.counts.cells))
        counts = Counts(*(np.concatenate([own, np.zeros(missing, np.int64)]) for own in self.counts))
        np.add.at(counts.cells, elements, more_cells)
        np.add.at(counts.entries, elements, more_entries)
        return counts

    def of_elements(self, elements: Places) -> tuple[Keys, Floats | None]:
        """Return the entries of these elements, rising. Each key pairs a set with a position in `elements`."""
        start, base_keys, base_amounts = self._base.by_element
        first = start.take(elements, mode="clip")
        keys, places = _gathered(base_keys, first, start.take(elements + 1, mode="clip"))
        amounts = None if base_amounts is None else base_amounts[places]
        if len(self._keys):
            first = self._keys.searchsorted(elements << 32)
            newer_keys, places = _gathered(self._keys, first, self._keys.searchsorted(elements + 1 << 32))
            if len(places):
                keys, amounts = _overlaid(keys, amounts, newer_keys, self._amounts[places])
                return keys[amounts > 0], amounts[amounts > 0]
        if amounts is None:
            keys.sort()
            return keys, None
        order = keys.argsort()
        return keys[order], amounts[order]

    def of_sets(self, sets: Places, most_each: int | None = None) -> tuple[Keys, Floats]:
        """Return the entries of these sets, rising. Each key pairs a set with an element.

        With `most_each`, it reads no more than that of each set's entries in the snapshot.
        """
        start, elements, amounts = self._base.rows
        first = start.take(sets, mode="clip").astype(np.int64)
        sizes = (start.take(sets + 1, mode="clip") - first).clip(0, most_each)
        places = stretches(first, sizes)
        keys = pair_keys(sets.repeat(sizes), elements[places])
        is_wanted = np.isin(self._keys & LOW_BITS, sets)
        newer_keys = pair_keys(self._keys[is_wanted] & LOW_BITS, self._keys[is_wanted] >> 32)
        keys, merged = _overlaid(
            keys, None if amounts is None else amounts[places], newer_keys, self._amounts[is_wanted]
        )
        return keys[merged > 0], merged[merged > 0]

    def zeros(self) -> Keys:
        """Return the keys of the cells of 0, by element, rising."""
        staying = self._base.zeros[~find_sorted(self._keys, self._base.zeros)[1]]
        return np.sort(np.concatenate([staying, self._keys[self._amounts == 0]]))

    def keys_of_sets(self, sets: Places) -> Keys:
        """Return the keys of all cells of these sets, by element."""
        keys = self.of_sets(sets)[0]
        zeros = self.zeros()
        return np.concatenate([pair_keys(keys & LOW_BITS, keys >> 32), zeros[np.isin(zeros & LOW_BITS, sets)]])

    def spans(self, sets: Places) -> Spans:
        """Return where these sets' entries are, without gathering them."""
        spans = self._all_spans()[0]
        return Spans(spans.first.take(sets, mode="clip"), spans.last.take(sets, mode="clip"), spans.elements)

    def rows(self, sets: Places) -> Rows:
        """Return the entries of these sets, which rise, as an instance has them."""
        base = self._base.rows
        if not len(self._keys) and len(sets) == len(base.start) - 1 and (sets == np.arange(len(sets))).all():
            return base
        first, last, elements = self.spans(sets)
        places = stretches(first, last - first)
        if not self.has_amounts:
            return Rows(starts(last - first), elements[places], None)
        base_amounts = np.ones(self.base_size) if base.amounts is None else base.amounts
        amounts = np.concatenate([base_amounts, self._all_spans()[1]])
        return Rows(starts(last - first), elements[places], amounts[places])

    def _all_spans(self) -> tuple[Spans, Floats]:
        """Return each set's span, then an empty one, and the amounts of the changed sets, which follow the others."""
        if self._spans is None:
            start, elements, _ = self._base.rows
            changed = np.unique(self._keys & LOW_BITS)
            keys, amounts = self.of_sets(changed)
            ids = np.arange(max(len(start), int(changed.max(initial=0)) + 2))
            first = start.take(ids, mode="clip").astype(np.int64)
            last = start.take(ids + 1, mode="clip").astype(np.int64)
            first[changed] = len(elements) + keys.searchsorted(changed << 32)
            last[changed] = len(elements) + keys.searchsorted(changed + 1 << 32)
            if len(keys):
                elements = np.concatenate([elements, keys.astype(np.uint32)])
            self._spans = Spans(first, last, elements), amounts
        return self._spans


def _gathered(keys: Keys, first: Places, last: Places) -> tuple[Keys, Places]:
    """Return the keys of these stretches, each as its set and the number of its stretch, and where they were."""
    sizes = last - first
    places = stretches(first, sizes)
    return keys[places] << 32 | np.arange(len(sizes)).repeat(sizes), places


def _overlaid(keys: Keys, amounts: Floats | None, newer_keys: Keys, newer_amounts: Floats) -> tuple[Keys, Floats]:
    if amounts is None:
        amounts = np.ones(len(keys))
    return _latest(np.concatenate([keys, newer_keys]), np.concatenate([amounts, newer_amounts]))


def _latest(keys: Keys, amounts: Floats) -> tuple[Keys, Floats]:
    """Sort the cells, and keep the last one of each key."""
    order = keys.argsort(kind="stable")
    order = order[is_last_of_run(keys[order])]
    return keys[order], amounts[order]

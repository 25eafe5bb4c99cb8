"""A catalogue's rules on sets. A rule that forbids or limits a set remembers its name while the set is away."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from service.model.entries import pair_keys
from service.model.instance import LOW_BITS, NO_IDS, Ids, Names, Places, SetGroup, find_sorted, starts, stretches


class Groups:
    """Groups of sets, with an index from each set to its groups."""

    def __init__(self, groups: Sequence[SetGroup] = ()) -> None:
        self.all = groups

    @cached_property
    def _memberships(self) -> Places:
        """Return a key for each set and number of a group that holds it, rising."""
        sets, start = _joined(self.all)
        return np.sort(pair_keys(sets, np.arange(len(self.all)).repeat(np.diff(start))))

    @cached_property
    def _demanding(self) -> list[int]:
        return [number for number, group in enumerate(self.all) if group.at_least]

    @cached_property
    def demanded_sets(self) -> Ids:
        """Return the sets that a group may ask for."""
        return _joined([self.all[number] for number in self._demanding])[0]

    @cached_property
    def _numbers_by_absent_name(self) -> dict[str, list[int]]:
        numbers = defaultdict(list)
        for number, group in enumerate(self.all):
            for name in group.absent:
                numbers[str(name)].append(number)
        return numbers

    def concerning(self, sets: Places) -> list[SetGroup]:
        """Return the groups that hold one of these sets, or ask for any."""
        if not self.all:
            return []
        numbers = {*self._demanding, *(self._memberships_of(sets) & LOW_BITS).tolist()}
        return [self.all[number] for number in sorted(numbers)]

    def without_sets(self, ids: Places, names: Names) -> "Groups":
        name_of = dict(zip(ids.tolist(), names, strict=True))
        leaving = defaultdict(list)
        for key in self._memberships_of(ids).tolist():
            leaving[key & LOW_BITS].append(key >> 32)
        if not leaving:
            return self
        groups = list(self.all)
        for number, own in leaving.items():
            group = groups[number]
            staying = np.array([member for member in group.sets.tolist() if member not in name_of], np.uint32)
            groups[number] = group._replace(sets=staying, absent=(*group.absent, *map(name_of.__getitem__, own)))
        return Groups(groups)

    def with_sets(self, ids: Places, names: Names) -> "Groups":
        """Put new sets, whose ids rise above all others, back into the groups that name them."""
        if not self._numbers_by_absent_name:
            return self
        returning: dict[int, dict[str, int]] = defaultdict(dict)
        for new_id, name in zip(ids.tolist(), map(str, names), strict=True):
            for number in self._numbers_by_absent_name.get(name, ()):
                returning[number][name] = new_id
        groups = list(self.all)
        for number, own in returning.items():
            group = groups[number]
            sets = np.concatenate([group.sets, np.array(list(own.values()), np.uint32)])
            absent = tuple(name for name in group.absent if str(name) not in own)
            groups[number] = group._replace(sets=sets, absent=absent)
        return Groups(groups)

    def _memberships_of(self, sets: Places) -> Places:
        first = self._memberships.searchsorted(sets << 32)
        last = self._memberships.searchsorted(sets + 1 << 32)
        return self._memberships[stretches(first, last - first)]


@dataclass(frozen=True)
class Rules:
    required: Ids = field(default_factory=NO_IDS.copy)  # Rising, as are the forbidden ones.
    forbidden: Ids = field(default_factory=NO_IDS.copy)
    absent_forbidden: Names = ()
    groups: Groups = field(default_factory=Groups)
    added_groups: Sequence[SetGroup] = ()  # A question's own, which need no index.

    @cached_property
    def forced_sets(self) -> list[Ids]:
        """Return the sets that an answer may need even if they cover nothing."""
        forced = [self.required, self.groups.demanded_sets]
        forced += [group.sets for group in self.added_groups if group.at_least]
        return [sets for sets in forced if len(sets)]

    def without_sets(self, ids: Places, names: Names) -> Self:
        """Return the rules after these sets are removed. They are then no longer required."""
        was_forbidden = find_sorted(self.forbidden, ids)[1].tolist()
        forbidden_names = [name for name, holds in zip(names, was_forbidden, strict=True) if holds]
        return replace(
            self,
            required=self.required[~np.isin(self.required, ids)],
            forbidden=self.forbidden[~np.isin(self.forbidden, ids)],
            absent_forbidden=(*self.absent_forbidden, *forbidden_names),
            groups=self.groups.without_sets(ids, names),
        )

    def with_sets(self, ids: Places, names: Names) -> Self:
        """Return the rules after these sets are added."""
        rules = replace(self, groups=self.groups.with_sets(ids, names))
        if not self.absent_forbidden:
            return rules
        id_of = dict(zip(map(str, names), ids.tolist(), strict=True))
        returning = [id_of[str(name)] for name in self.absent_forbidden if str(name) in id_of]
        return replace(
            rules,
            forbidden=np.union1d(self.forbidden, np.array(returning, np.uint32)),
            absent_forbidden=tuple(name for name in self.absent_forbidden if str(name) not in id_of),
        )


def among(chosen: Ids, sets: Places) -> Ids:
    """Return the positions in `sets` of those that are chosen. Both rise."""
    if not len(chosen):
        return NO_IDS
    return find_sorted(chosen, sets.astype(np.uint32))[1].nonzero()[0].astype(np.uint32)


def renumbered(groups: Sequence[SetGroup], sets: Places) -> list[SetGroup]:
    """Return the groups with only these sets, which rise, and by their positions there."""
    if not groups:
        return []
    members, start = _joined(groups)
    places, is_found = find_sorted(sets, members.astype(np.int64))
    staying = places[is_found].astype(np.uint32)
    bounds = starts(is_found)[start].tolist()
    return [group._replace(sets=staying[bounds[number] : bounds[number + 1]]) for number, group in enumerate(groups)]


def _joined(groups: Sequence[SetGroup]) -> tuple[Ids, Ids]:
    """Return all members in one array, and where each group's start."""
    members = np.concatenate([NO_IDS, *(group.sets for group in groups)])
    return members, starts(np.array([len(group.sets) for group in groups], np.int64))

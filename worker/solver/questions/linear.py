"""One objective of a ranked question as a question for the cheapest cover, with a limit on each objective before it.

`shortfall` and `extras` are no sums over the chosen sets, so helper sets stand for them. Whatever is rounded is rounded
in a cover's favour. So a bound on this model holds for the question, while its covers have to be measured again.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from worker.solver.compiled.jit import NO_FLOATS, NO_IDS, Floats, Ids, Mask
from worker.solver.model.copies import NO_COVER, Cover
from worker.solver.model.problem import ids
from worker.solver.model.steps import FEWEST_STEPS, decimal_scale
from worker.solver.questions.formulation import Sets, or_ones
from worker.solver.questions.objectives import (
    Objectives,
    cover_of_counts,
    extras_of,
    is_whole,
    loss_weights,
    own_extras,
)
from worker.solver.questions.question import Limit, Question


class LinearParams(NamedTuple):
    most_decimal_steps: float = 2.0**30  # In a demand. With more, the tolerance is wider than a step.
    fine_steps: float = 2.0**24  # In a demand that is no short decimal. Each further bit is one more helper set.
    most_links: int = 200_000  # Between extras and their holders. With more, no LP ends within a usual time limit.
    rough_steps: float = 1000  # In a mean cost that is no short decimal: a smaller gain may lose to later objectives.
    rounding: float = 1e-14  # By which a limit is raised, so that the cover that it was taken from keeps to it.


PARAMS = LinearParams()


class Total(NamedTuple):
    """An objective is at least `costs` times the counts, divided by `scale`, plus `offset`."""

    costs: Floats  # Of the first sets. The others cost nothing.
    scale: float = 1.0
    offset: float = 0.0
    priced_caps: float = 0.0  # In a blend: what is taken off before dividing.

    def value(self, cost: float) -> float:
        return (cost - self.priced_caps) / self.scale + self.offset


class LinearModel:
    """The question's own sets and elements come first, and keep their numbers."""

    def __init__(self, objectives: Objectives, rank: int, values: Sequence[float], is_blended: bool = False) -> None:
        """`values` are those of the best cover, if there is one. They cap the objectives before the aim.

        In a blend those objectives are added to the cost at high prices instead, which suits local search far better.
        """
        self._objectives = objectives
        self._asked = objectives.question
        self._own_sets = len(self._asked.cost)
        self._entries = objectives.entries
        self._copies = or_ones(self._asked.copies, self._own_sets)
        self._least = self._asked.least.copy()
        self._most = self._asked.most
        if self._asked.skipped is not None:
            self._least[self._asked.skipped] = 0
        self._forbidden = self._asked.forbidden
        self._best = dict(zip(objectives.names, values, strict=False))

        self._shortage = Sets(np.zeros(1, np.uint32), NO_IDS, None)  # The own sets' entries in steps.
        self._steps_needed = NO_FLOATS
        self._step = NO_FLOATS  # The amount in one step of each element.
        self._linked_sets = NO_IDS  # These two are the ends of each link.
        self._linked_classes = NO_IDS

        names = objectives.names[: rank + 1]
        totals = [self._total_of(name) for name in names]
        self.aim = totals[-1]
        self.is_exact = True  # Whether a bound on the cost can be turned into one on the aim.
        limits = []
        if is_blended:
            self._blend(totals, values)
        else:
            limits = [self._limit(total, cap) for total, cap in zip(totals[:-1], values, strict=False)]
        if self._asked.budget is not None and "cost" not in names:
            limits.append(self._limit(Total(self._asked.cost), self._asked.budget))
        self.question = self._question(limits)

    def _question(self, limits: list[Limit]) -> Question:
        asked = self._asked
        if asked.max_sets is not None:
            limits.append(Limit(np.arange(self._own_sets, dtype=np.uint32), 0, asked.max_sets))
        return Question(
            self._entries.start,
            self._entries.elements,
            np.pad(self.aim.costs, (0, len(self._copies) - len(self.aim.costs))),
            self._least,
            self._most,
            asked.tolerance,
            self._entries.amounts,
            copies=_unless_ones(self._copies),
            groups=[*asked.groups, *limits],
            required=asked.required,
            forbidden=self._forbidden,
        )

    def extend(self, cover: Cover) -> Cover:
        """With the helper sets that it needs."""
        counts = np.zeros(self._own_sets)
        counts[cover.sets] = cover.counts
        parts: list[Floats | Mask] = [counts]
        if len(self._step):
            amounts = counts[self._shortage.owners] * or_ones(self._shortage.amounts, len(self._shortage.elements))
            given = np.bincount(self._shortage.elements, amounts, len(self._step))
            parts.append((self._steps_needed - given).clip(0))
        if len(self._linked_sets):
            parts.append(counts[np.unique(self._linked_sets)] == 0)
            parts.append(np.bincount(self._linked_classes, counts[self._linked_sets]) > 0)
        return cover_of_counts(np.concatenate(parts))

    def restrict(self, cover: Cover) -> Cover:
        """Without the helper sets."""
        is_own = cover.sets < self._own_sets
        return Cover(cover.sets[is_own], cover.counts[is_own])

    def _blend(self, totals: list[Total], values: Sequence[float]) -> None:
        """One step of an objective outweighs all that the best cover has of those after it.

        A cover within the caps then costs at most its aim and their prices, so the offset takes those off again.
        """
        costs = np.zeros(len(self._copies))
        weight = 1.0
        priced_caps = 0.0
        for rank in reversed(range(len(totals))):
            total = _in_steps(totals[rank])
            steps = round((values[rank] - total.offset) * total.scale)
            costs[: len(total.costs)] += weight * total.costs
            self.is_exact &= is_whole(total.costs)
            if rank == len(totals) - 1:
                self.aim = total
            else:
                priced_caps += weight * steps
            weight *= steps + 1
        self.is_exact &= weight < FEWEST_STEPS
        self.aim = Total(costs, self.aim.scale, self.aim.offset, priced_caps)

    def _limit(self, total: Total, cap: float) -> Limit:
        return limit_on(total, cap, self._asked.tolerance)

    def _total_of(self, name: str) -> Total:
        if name == "cost":
            return Total(self._asked.cost)
        if name == "size":
            return Total(np.ones(self._own_sets))
        if name == "surplus":
            return self._surplus()
        if name == "shortfall" and self._best.get(name) == 0 and self._objectives.weights.all():
            return Total(NO_FLOATS)  # Every demand must be met, as it is in any other question.
        if name == "shortfall":
            return self._shortfall()
        return self._extras()

    def _surplus(self) -> Total:
        """All that is given, and what is short, less all demands."""
        entries = self._objectives.entries
        demands = self._objectives.demands
        if self._asked.skipped is None:
            counts = np.ones(len(demands), np.bool_)
        else:
            counts = ~self._asked.skipped
        amounts = or_ones(entries.amounts, len(entries.elements)) * counts[entries.elements]
        step = self._step
        scale = decimal_scale(np.concatenate([amounts, step]), FEWEST_STEPS)
        if scale:
            amounts = np.rint(amounts * scale)
            step = np.rint(step * scale)
        volumes = np.bincount(entries.owners, amounts, self._own_sets)
        return Total(np.concatenate([volumes, step]), scale or 1.0, -math.fsum(demands[counts].tolist()))

    def _shortfall(self) -> Total:
        """Each element gets a row in whole steps, and a helper set whose copies are the steps that are short."""
        entries = self._objectives.entries
        demands = self._objectives.demands
        amounts = np.minimum(or_ones(entries.amounts, len(entries.elements)), demands[entries.elements])
        scale = decimal_scale(np.concatenate([amounts, demands]), PARAMS.most_decimal_steps)
        if scale:
            steps = np.rint(demands * scale).clip(1)
            self._step = np.full(len(demands), 1 / scale)
            self._steps_needed = np.ceil(self._asked.least * scale)
            amounts = np.rint(amounts * scale)
        else:
            steps = np.full(len(demands), PARAMS.fine_steps)
            self._step = np.where(demands > 0, demands, 1) / steps
            self._steps_needed = np.floor(self._asked.least / self._step)
            amounts = np.ceil(amounts / self._step[entries.elements])
        self._shortage = entries._replace(amounts=amounts)

        self._least = np.zeros(len(demands))
        rows = self._add_rows(self._steps_needed, np.full(len(demands), np.inf))
        helpers = self._add_sets(self._steps_needed.clip(1))
        is_given = amounts > 0
        self._add_entries(entries.owners[is_given], rows[entries.elements[is_given]], amounts[is_given])
        self._add_entries(helpers, rows, np.ones(len(rows)))
        weights, weight_scale, _ = loss_weights(self._asked)
        return Total(np.concatenate([np.zeros(self._own_sets), weights / steps]), weight_scale)

    def _extras(self) -> Total:
        """Extras with the same holders form a class, whose helper set is needed unless each holder is marked as unused.

        A class that is not linked like that spreads its cost over its holders, which is exact where it has only one.
        """
        is_ruled_out = own_extras(self._asked) > self._best.get("extras", math.inf)
        is_ruled_out[self._forbidden] = True
        self._forbidden = ids(is_ruled_out)
        costs = np.zeros(len(self._copies))
        linked_holders = []
        class_sizes = []
        links = 0
        for holders, size in _classes(*extras_of(self._asked, ids(~is_ruled_out))):
            copies = self._copies[holders].sum()
            if copies == 1 or links + len(holders) > PARAMS.most_links:
                costs[holders] += size / copies
            else:
                links += len(holders)
                linked_holders.append(holders)
                class_sizes.append(size)
        if not links:
            return Total(costs)

        self._linked_sets = np.concatenate(linked_holders)
        self._linked_classes = np.arange(len(class_sizes), dtype=np.uint32).repeat(list(map(len, linked_holders)))
        return Total(np.concatenate([costs, np.zeros(self._link(len(class_sizes))), class_sizes]))

    def _link(self, class_count: int) -> int:
        """Returns how many sets have got a mark."""
        holders, holder_of_link = np.unique(self._linked_sets, return_inverse=True)
        copies = self._copies[holders]
        marks = self._add_sets(np.ones(len(holders)))
        classes = self._add_sets(np.ones(class_count))

        used_or_marked = self._add_rows(np.zeros(len(holders)), copies)
        self._add_entries(holders, used_or_marked, np.ones(len(holders)))
        self._add_entries(marks, used_or_marked, copies)
        ones = np.ones(len(holder_of_link))
        held_or_marked = self._add_rows(ones, np.inf * ones)
        self._add_entries(marks[holder_of_link], held_or_marked, ones)
        self._add_entries(classes[self._linked_classes], held_or_marked, ones)
        return len(holders)

    def _add_rows(self, least: Floats, most: Floats) -> Ids:
        first = len(self._least)
        self._least = np.append(self._least, least)
        self._most = np.append(self._most, most)
        return np.arange(first, len(self._least), dtype=np.uint32)

    def _add_sets(self, copies: Floats) -> Ids:
        first = len(self._copies)
        self._copies = np.append(self._copies, copies)
        self._entries = self._entries._replace(start=np.pad(self._entries.start, (0, len(copies)), "edge"))
        return np.arange(first, len(self._copies), dtype=np.uint32)

    def _add_entries(self, sets: Ids, rows: Ids, amounts: Floats) -> None:
        self._entries = self._entries.extended(sets, rows, _unless_ones(amounts))


def _unless_ones(values: Floats) -> Floats | None:
    """The solver has faster ways for a question without amounts or copies."""
    if (values == 1).all():
        return None
    return values


def _in_steps(total: Total) -> Total:
    """With whole costs if they are short decimals, and otherwise in thousandths of their mean."""
    scale = decimal_scale(total.costs, FEWEST_STEPS)
    if scale:
        return Total(np.rint(total.costs * scale), total.scale * scale, total.offset)
    rough_scale = PARAMS.rough_steps / float(total.costs.mean())
    return Total(total.costs * rough_scale, total.scale * rough_scale, total.offset)


def limit_on(total: Total, cap: float, tolerance: float) -> Limit:
    """A limit that every cover keeps to whose objective is at most `cap`."""
    sets = ids(total.costs > 0)
    amounts = total.costs[sets]
    most = (cap - total.offset) * total.scale * (1 + PARAMS.rounding)
    if most < FEWEST_STEPS and is_whole(amounts):
        return Limit(sets, 0, math.floor(most), _unless_ones(amounts))
    return Limit(sets, 0, most * (1 + tolerance), amounts)


def rules_alone(question: Question) -> Question:
    """For any answer at all. The budget is a limit after the groups."""
    groups = list(question.groups)
    if question.budget is not None:
        groups.append(limit_on(Total(question.cost), question.budget, question.tolerance))
    if question.is_partial:
        least = np.zeros(len(question.least))
    else:
        least = question.least
    return question._replace(least=least, groups=groups, budget=None, minimize=(), initial=NO_COVER)


def _classes(sets: Ids, extras: Ids) -> list[tuple[Ids, int]]:
    """The holders of each class and its size, those with the fewest holders first."""
    if not len(sets):
        return []
    order = np.argsort(extras, kind="stable")
    holders_of_each = np.split(sets[order], np.flatnonzero(np.diff(extras[order])) + 1)
    sizes = Counter(holders.tobytes() for holders in holders_of_each)
    return [(np.frombuffer(key, np.uint32), sizes[key]) for key in sorted(sizes, key=len)]

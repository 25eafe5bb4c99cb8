"""Every answer to a small question, in exact numbers. It shares no code with the product."""

from fractions import Fraction
from functools import cache
from itertools import product
from math import lcm

import numpy as np

from tests.support.random_questions import exact

ANY_COPIES = 12  # No demand is higher.


class BruteForce:
    """A choice is a tuple of counts. `answers` has the cost and the covered weight of each valid one."""

    def __init__(self, document):
        self.document = document
        self.options = options = document["options"]
        self.rank = cache(self.rank)
        self.sets = [own if isinstance(own, dict) else dict.fromkeys(own, 1) for own in document["sets"]]
        sets = range(len(self.sets))
        copies = document.get("copies", [options.get("copies", 1)] * len(sets))
        barred = [*options.get("forbidden", []), *self._over_an_outside_limit()]
        most = [0 if s in barred else ANY_COPIES if copies[s] == "any" else copies[s] for s in sets]
        counts = np.array(list(product(*(range(times + 1) for times in most))))

        gives, demands, limits = self._whole_amounts()
        supply = np.array([10**6 if most[s] and copies[s] == "any" else most[s] for s in sets]) @ gives
        if options.get("cap_demands"):
            demands = np.minimum(demands, supply)
        if options.get("disjoint"):
            limits = np.minimum(limits, demands)
        given = counts @ gives
        is_valid = (given <= limits).all(axis=1) & self._keeps_counts(counts) & self._keeps_outside_limits(counts)
        self.demands = {e: Fraction(int(d), self._scale) for e, d in zip(document["universe"], demands, strict=True)}

        self.weights = [exact(document.get("weights", {}).get(e, 1)) for e in document["universe"]]
        costs = [1 if options.get("unicost") else exact(cost) for cost in document["costs"]]
        coverable = supply >= demands
        covered = (given >= demands)[is_valid]
        figures = zip(_totals(counts[is_valid], costs), _totals(covered, self.weights), covered, strict=True)
        self.valid = {}
        self.answers = {}
        for choice, (cost, weight, is_covered) in zip(map(tuple, counts[is_valid].tolist()), figures, strict=True):
            if float(cost) <= options.get("budget", np.inf):
                self.valid[choice] = cost, weight
                if self._is_enough(weight, is_covered, coverable):
                    self.answers[choice] = cost, weight

    def _whole_amounts(self):
        document = self.document
        elements = document["universe"]
        sets = self.sets
        demands = [document.get("demands", {}).get(e, self.options.get("demand", 1)) for e in elements]
        limits = [document.get("limits", {}).get(e, 10**9) for e in elements]
        rows = [
            [exact(x) for x in row] for row in (*([own.get(e, 0) for e in elements] for own in sets), demands, limits)
        ]
        self._scale = scale = lcm(*(x.denominator for row in rows for x in row))
        whole = np.array([[min(int(x * scale), 2**62) for x in row] for row in rows])
        return whole[:-2], whole[-2], whole[-1]

    def _keeps_counts(self, counts):
        keeps = counts[:, self.options.get("required", [])].all(axis=1)
        keeps &= counts.sum(axis=1) <= self.options.get("max_sets", np.inf)
        for group in self.document.get("groups", []):
            taken = counts[:, group["sets"]].sum(axis=1)
            keeps &= (group["at_least"] <= taken) & (taken <= (group["at_most"] or np.inf))
        return keeps

    def _outside_limits(self):
        return [
            (e, limit) for e, limit in self.document.get("limits", {}).items() if e not in self.document["universe"]
        ]

    def _over_an_outside_limit(self):
        """Like forbidden sets, these count for nothing in what can be covered."""
        return [s for s, own in enumerate(self.sets) for e, limit in self._outside_limits() if own.get(e, 0) > limit]

    def _keeps_outside_limits(self, counts):
        keeps = np.ones(len(counts), bool)
        for element, limit in self._outside_limits():
            keeps &= counts @ np.array([own.get(element, 0) for own in self.sets]) <= limit
        return keeps

    def _is_enough(self, weight, is_covered, coverable):
        options = self.options
        if "min_coverage" in options:
            need = exact(options["min_coverage"]) * sum(self.weights)
            if options.get("skip_uncoverable"):
                need = min(need, sum(np.array(self.weights)[coverable]))
            return weight >= need
        if "shortfall" in options.get("minimize", []) or "curve" in options:
            return True
        if "budget" in options and "minimize" not in options:
            return True
        if options.get("skip_uncoverable"):
            return is_covered[coverable].all()
        return is_covered.all()

    def given(self, choice, element):
        return sum(times * exact(own[element]) for times, own in zip(choice, self.sets, strict=True) if element in own)

    def extras(self, choice):
        held = {e for times, own in zip(choice, self.sets, strict=True) if times for e in own}
        return held - self.demands.keys()

    def value(self, objective, choice):
        if objective == "cost":
            return self.valid[choice][0]
        if objective == "size":
            return sum(choice)
        if objective == "extras":
            return len(self.extras(choice))
        if objective == "surplus":
            return sum(max(0, self.given(choice, e) - demand) for e, demand in self.demands.items())
        unmet = [max(0, 1 - self.given(choice, e) / demand) if demand else 0 for e, demand in self.demands.items()]
        return sum(weight * share for weight, share in zip(self.weights, unmet, strict=True))

    def rank(self, choice):
        """Lower is better."""
        if "minimize" in self.options:
            return tuple(self.value(name, choice) for name in self.options["minimize"])
        cost, weight = self.valid[choice]
        seeks_fullest = "budget" in self.options or ("curve" in self.options and "min_coverage" not in self.options)
        return -weight if seeks_fullest else 0, cost

    def is_irredundant(self, choice):
        smaller = ((*choice[:s], times - 1, *choice[s + 1 :]) for s, times in enumerate(choice) if times)
        return not any(other in self.answers and self.rank(other) <= self.rank(choice) for other in smaller)

    def frontier(self):
        points = []
        for cost, weight in sorted(set(self.valid.values()), key=lambda point: (point[0], -point[1])):
            if not points or weight > points[-1][1]:
                points.append((cost, weight))
        return points


def _totals(times, values):
    scale = lcm(*(value.denominator for value in values))
    whole = times.astype(object) @ np.array([int(value * scale) for value in values], object)
    return [Fraction(total, scale) for total in whole]

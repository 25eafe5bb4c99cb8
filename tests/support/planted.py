"""Questions that are built around a known cover, so that claims can be checked at sizes beyond brute force.

Amounts and weights are whole numbers of up to 13 digits, so the sums here are exact.
"""

import math
import random
from collections import Counter
from typing import NamedTuple

DIGITS = (0, 1, 2, 3, 4, 4, 5, 6, 7, 7, 9, 9, 12)
KINDS = ("amounts", "costs", "copies", "budget", "coverage", "amounts", "conflict")


class Planted(NamedTuple):
    document: dict
    cover: list[str]  # A set stands once for each copy.

    @property
    def cost(self):
        return math.fsum(self.document["costs"][name] for name in self.cover)

    @property
    def given(self):
        totals = Counter()
        for name in self.cover:
            totals.update(self.document["sets"][name])
        return totals

    @property
    def covered_weight(self):
        return sum(self.document["weights"][element] for element in self.given)


def planted_question(seed):
    """A question of 100 to 300 sets. Its kind goes by turns, and the size of its numbers is drawn."""
    dice = random.Random(seed)
    number = numbers(dice, 10 ** dice.choice(DIGITS))
    match KINDS[seed % len(KINDS)]:
        case "amounts":
            return with_tight_amounts(dice, number)
        case "copies":
            return with_tight_amounts(dice, number, copies=dice.choice([2, 3, 20]))
        case "costs":
            return with_close_costs(dice, number, divisor=dice.choice([1, 1, 100, 7]))
        case "budget":
            planted = _with_weights(dice, number)
            planted.document["options"] = {"budget": planted.cost}
        case "coverage":
            planted = _with_weights(dice, number)
            total = sum(planted.document["weights"].values())
            planted.document["options"] = {"min_coverage": planted.covered_weight / total * (1 - 1e-14)}
        case "conflict":
            planted = with_tight_amounts(dice, number)
            planted.document["groups"] = _contradictory_groups(dice, planted)
    return planted


def numbers(dice, largest):
    """A source of whole numbers up to `largest`: either of every size, or all near the largest."""
    if dice.random() < 0.5:
        return lambda: int(largest ** dice.random())
    return lambda: largest - dice.randint(0, min(1000, largest // 10))


def with_tight_amounts(dice, amount, copies=1):
    """The cover meets every demand exactly, and a quarter of the elements may get no more."""
    sets = _random_sets(dice, amount, density=dice.choice([0.05, 0.08, 0.12]))
    chosen = [name for name in sets if dice.random() < 0.3]
    planted = Planted({"sets": sets}, [name for name in chosen for _ in range(dice.randint(1, copies))])
    demands = planted.given
    document = {
        "sets": {name: {e: value for e, value in held.items() if e in demands} for name, held in sets.items()},
        "costs": {name: dice.randint(5, 40) if name in chosen else dice.randint(15, 100) for name in sets},
        "demands": demands,
        "limits": {element: demand for element, demand in demands.items() if dice.random() < 0.25},
        "options": {"copies": copies},
    }
    return Planted(document, planted.cover)


def with_close_costs(dice, price, divisor=1):
    """An exact cover. A set costs the prices of its elements and a little more, so only the last digits decide."""
    sets = _random_sets(dice, lambda: 1, density=0.1)
    elements = sorted({element for held in sets.values() for element in held})
    cover = list(sets)[: len(elements) // 3]
    for place, name in enumerate(cover):
        sets[name] = dict.fromkeys(elements[place :: len(cover)], 1)
    prices = {element: price() for element in elements}
    costs = {}
    for name, held in sets.items():
        extra = dice.randint(0, 3 if name in cover else 12)
        costs[name] = (sum(prices[element] for element in held) + extra) / divisor
    return Planted({"sets": sets, "costs": costs, "options": {"disjoint": True}}, cover)


def _with_weights(dice, number):
    """The cover is a few of the largest sets that do not overlap, and the cheapest for their size."""
    sets = _random_sets(dice, lambda: 1, density=0.07)
    cover = []
    covered = set()
    for name in sorted(sets, key=lambda name: -len(sets[name])):
        if len(cover) < 5 and covered.isdisjoint(sets[name]):
            cover.append(name)
            covered.update(sets[name])
    price = number()
    costs = {name: price * len(held) + dice.randint(1, 2 if name in cover else 9) for name, held in sets.items()}
    weights = {element: number() for held in sets.values() for element in held}
    return Planted({"sets": sets, "costs": costs, "weights": weights}, cover)


def _contradictory_groups(dice, planted):
    """Two groups of the same sets. The cover keeps to the first, so every true conflict has the second."""
    names = dice.sample([name for name in planted.document["sets"] if name not in planted.cover], 4)
    return [{"sets": names, "at_most": 1}, {"sets": names, "at_least": 2}]


def _random_sets(dice, amount, density):
    elements = [f"e{e}" for e in range(dice.randint(25, 45))]
    count = dice.randint(100, 300)
    return {f"s{s}": {e: amount() for e in elements if dice.random() < density} for s in range(count)}


def planted_roster(seed, people, lines=20, each=1):
    """Each person takes exactly `each` lines of work, and the shifts need 97% of what the planted roster gives."""
    dice = random.Random(seed)

    def line():
        return {f"day {day} {dice.choices('ELN', [45, 35, 20])[0]}": 1 for day in dice.sample(range(28), 20)}

    groups = [[f"p{person}-{n}" for n in range(lines)] for person in range(people)]
    sets = {name: line() for names in groups for name in names}
    document = {
        "sets": sets,
        "costs": {name: dice.randint(1, 99) for name in sets},
        "groups": [{"sets": names, "at_least": each, "at_most": each} for names in groups],
    }
    planted = Planted(document, [name for names in groups for name in dice.sample(names, each)])
    document["demands"] = {shift: math.ceil(0.97 * total) for shift, total in planted.given.items()}
    return planted

"""Small questions that draw every option together. They lean towards free sets, ties, tight limits and early stops."""

from fractions import Fraction
from math import prod

from service.schemas.options import GENERAL, HONOURED_BY, ONLY_FOR_COST, PROVERS

COSTS = (
    [1],
    [0, 1],
    [0, 0, 1, 2, 5],
    [0, 0, *range(30, 100, 7)],
    range(1, 20),
    [0.1, 0.2, 0.3, 1.25, 2.5],
    [1 / 3, 2 / 7, 2**0.5, 1.0, 1 + 1e-9],
    [0, 1e-6, 2e-6, 1, 1e6, 1e6 + 1],
)
WEIGHTS = ([0, 1, 2, 50], [1, 1, 2], [0.1, 0.2, 0.3, 7.5], [1 / 3, 2**0.5, 1, 1e4])
AMOUNTS = ([0, 1, 2, 3], [1, 2, 3, 4], [0.1, 0.2, 0.7, 1], [0.125, 1 / 1024, 1, 4096])
OBJECTIVES = ["cost", "size", "extras", "surplus"]
MOST_CHOICES = 2500  # For brute force.
PAPER_PARAMETERS = {
    "conflict_exponent": [0.5, 2],
    "entropy_exponent": [0, 3],
    "temperature": [0, 0.9],
    "cooling": [0.5],
    "step_size": [1, 3],
    "tabu_length": [0, 2],
}


def exact(number):
    return Fraction(repr(number))


def random_question(dice):
    algorithm = dice.choice([*PROVERS * 8, "wfc", "wfc-hc", "greedy", "tabu", "big-greedy", "wfc-hc-tabu"])
    document = _instance(dice, is_general=algorithm in GENERAL)
    options = document["options"] | {"algorithm": algorithm} | _question(dice, document) | _effort(dice, algorithm)
    if algorithm in PROVERS and dice.random() < 0.3:
        document, options = _tightened(dice, document, options)
    honoured = {name: value for name, value in options.items() if algorithm in HONOURED_BY.get(name, [algorithm])}
    if honoured.keys() & {"budget", "solutions", "curve"}:
        honoured.pop("target_cost", None)
    if algorithm in GENERAL and dice.random() < 0.2:
        document = with_outside_elements(dice, document)
    return document | {"options": honoured | _some(dice, 0.2, allocate=True)}


def random_ranked_question(dice, objectives=None):
    """With `minimize`, and with elements outside the universe, some of which have limits."""
    document = _instance(dice, is_general=True)
    algorithm = dice.choice(["auto", "auto", "auto", "exact"])
    options = document["options"] | _question(dice, document) | _effort(dice, algorithm) | {"algorithm": algorithm}
    if objectives is None:
        objectives = dice.choice([[], [], ["shortfall"]]) + dice.sample(OBJECTIVES, dice.randint(0, 4))
    if "budget" not in options and dice.random() < 0.3:
        options["budget"] = float(sum(map(exact, dice.choices(document["costs"], k=4))))
    left_out = {*ONLY_FOR_COST, *PAPER_PARAMETERS}
    options = {name: value for name, value in options.items() if name not in left_out}
    options |= {"minimize": objectives or ["size"]} | _some(dice, 0.4, allocate=True)
    return with_outside_elements(dice, document) | {"options": options}


def with_outside_elements(dice, document):
    outside = [f"x{x}" for x in range(dice.randint(1, 7))]
    sets = []
    for members in document["sets"]:
        held = dice.sample(outside, dice.randint(0, min(3, len(outside))))
        if isinstance(members, dict):
            sets.append(members | {x: dice.choice([0.5, 1, 2]) for x in held})
        else:
            sets.append(members + held)
    held = [x for x in outside if any(x in members for members in sets)]
    limits = document.get("limits", {}) | {x: dice.choice([0, 1, 1, 2]) for x in held if dice.random() < 0.15}
    return document | {"sets": sets} | ({"limits": limits} if limits else {})


def _some(dice, share, **drawn):
    """Each of these, by chance."""
    return {name: value for name, value in drawn.items() if dice.random() < share}


def _instance(dice, is_general):
    if is_general:
        copies = dice.choice([None, None, None, None, 2, 3, 8, "any"])
    else:
        copies = None
    count = dice.randint(1, {None: 11, 2: 7, 3: 5}.get(copies, 3))
    elements = [f"e{e}" for e in range(dice.randint(1, 6))]
    sets = [dice.sample(elements, dice.randint(0, min(4, len(elements)))) for _ in range(count)]
    for element in elements:
        holder = dice.choice(sets)
        if element not in holder and dice.random() < 0.9:
            holder.append(element)
    weights = dice.choice(WEIGHTS)
    document = {"sets": sets, "costs": dice.choices(dice.choice(COSTS), k=count), "universe": elements, "options": {}}
    document |= _some(dice, 0.3, weights={e: dice.choice(weights) for e in elements})
    if not is_general:
        return document

    if copies in (8, "any"):
        demands = [0, 1, 2, 3, 5, 8, 12]
    else:
        demands = [0, 0.3, 1, 1, 2, 2, 3]
    if dice.random() < 0.25:
        amounts = dice.choice(AMOUNTS[:2] if copies == "any" else AMOUNTS)
        document["sets"] = [{e: dice.choice(amounts) for e in members} for members in sets]
    document |= _some(dice, 0.55, demands={e: dice.choice(demands) for e in elements if dice.random() < 0.7})
    document |= _some(dice, 0.2, groups=[_group(dice, count) for _ in range(dice.randint(1, 2))])
    limits = {e: document.get("demands", {}).get(e, 1) + dice.choice([0, 1, 2]) for e in elements[::2]}
    document |= _some(dice, 0.15, limits=limits)
    document["options"] = _some(dice, 0.1, disjoint=True, demand=dice.choice([0, 2, 2]))
    if copies:
        own = [dice.randint(0, 3 if copies == "any" else copies) for _ in sets]
        is_own = dice.random() < 0.3 and prod(times + 1 for times in own) <= MOST_CHOICES
        if is_own:
            (document if is_own else document["options"])["copies"] = own
        else:
            (document if is_own else document["options"])["copies"] = copies
    return document


def _tightened(dice, document, options):
    """Free sets under a limit on the count, or copies with an early stop: both have given false proofs."""
    elements = document["universe"]
    has_copies = dice.random() < 0.3
    sets = [dice.sample(elements, dice.randint(1, min(3, len(elements)))) for _ in range(3 if has_copies else 8)]
    costs = dice.choices([0, 1, 2, 3] if has_copies else [0, 0, 0, *range(30, 100, 9)], k=len(sets))
    demands = {e: dice.randint(4, 12) if has_copies else dice.choice([1, 2, 2]) for e in elements}
    kept = {name: options[name] for name in options.keys() & {"algorithm", "seed", "solutions", "threads"}}
    if has_copies:
        kept |= {"copies": 8, "solutions": dice.choice([1, 2]), "max_gap": dice.choice([0, 0.01])}
    else:
        kept |= {"algorithm": "exact", "max_sets": dice.randint(3, 5)}
    return {"sets": sets, "costs": costs, "universe": elements, "demands": demands}, kept | {"skip_uncoverable": True}


def _group(dice, count):
    members = dice.sample(range(count), dice.randint(1, count))
    return {"sets": members, "at_least": dice.choice([0, 0, 1, 2]), "at_most": dice.choice([None, 2, 2, 3, 4])}


def _question(dice, document):
    sets = range(len(document["sets"]))
    options = _some(dice, 0.25, skip_uncoverable=True, cap_demands=True, max_sets=dice.randint(1, 5))
    options |= _some(dice, 0.15, required=[0], forbidden=[s for s in sets[1:] if dice.random() < 0.2])
    options |= _some(dice, 0.25, initial=dice.choices(sets, k=dice.randint(1, 8)))
    options |= _some(dice, 0.05, unicost=True)
    if 0 in options.get("required", []) and document.get("copies", [1])[0] == 0:
        del options["required"]
    budget = float(sum(exact(document["costs"][s]) for s in dice.choices(sets, k=dice.randint(1, 4))))
    options |= dice.choice([{}, {}, {"budget": budget}, {"min_coverage": dice.choice([0, 0.4, 0.75, 1])}])
    solutions = {"solutions": dice.choice([1, 2, 5, 40])}
    curve = {"curve": dice.choice([2, 3, 30])}
    return options | dice.choice([{}, {}, {}, solutions, solutions, curve])


def _effort(dice, algorithm):
    options = {"seed": dice.randrange(100)} | _some(dice, 0.15, max_gap=dice.choice([0, 0.01, 0.2, 0.6]))
    options |= _some(dice, 0.07, prune=False, target_cost=dice.choice([0, 3, 100]))
    options |= _some(dice, 0.1, iterations=dice.choice([0, 1, 10, 50, 200]), time_limit=dice.choice([1e-9, 2e-3, 60]))
    options |= _some(dice, 0.1, **{name: dice.choice(values) for name, values in PAPER_PARAMETERS.items()})
    if algorithm in PROVERS:
        return options | _some(dice, 0.05, threads=2)
    return {"iterations": 5} | options

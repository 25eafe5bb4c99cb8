"""Turn the names and fractions in the options into positions and counts, and refuse what has no answer."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from service.errors import NAMES_SHOWN, Invalid, listing
from service.model.instance import Ids, Instance, Names, pick
from service.schemas.options import Options
from service.schemas.types import plain_number

DEFAULT_STEP_SIZE = 2
MOST_GROUPS_LOG10 = 11  # Past 10^11 groups a step of big-greedy may take hours, even with its pruning.


@dataclass(frozen=True)
class Question:
    instance: Instance  # With the costs that count.
    options: Options
    required: Ids
    forbidden: Ids
    initial: Ids
    need: int  # How many elements an answer must cover.
    notes: list[str]


def ask(instance: Instance, options: Options) -> Question:
    if options.unicost:
        instance = replace(instance, cost=np.ones(len(instance.cost)))
    required, forbidden = (
        _known_sets(instance, option, getattr(options, option)) for option in ("required", "forbidden")
    )
    if len(both := np.intersect1d(required, forbidden)):
        raise Invalid(f"These sets are both required and forbidden: {listing(pick(instance.set_names, both))}.")
    initial, stale = _find(instance.set_names, options.initial)
    notes = [f"These sets of `initial` are not in the instance and were ignored: {listing(stale)}."] if stale else []
    if options.budget is not None and (spent := instance.select(required).total_cost()) > options.budget:
        raise Invalid(
            f"The required sets ({listing(pick(instance.set_names, required))}) cost {plain_number(spent)}, "
            f"more than the budget of {plain_number(options.budget)}."
        )
    if options.algorithm == "big-greedy":
        _check_step_size(len(instance.set_names) - len(forbidden), options.step_size or DEFAULT_STEP_SIZE)
    return Question(instance, options, required, forbidden, initial, _need(instance, options, forbidden), notes)


def _find(names: Names, wanted: Names) -> tuple[Ids, Names]:
    """The positions of the wanted sets, and the names that match none. A query string has only text, so 7 is "7"."""
    positions: dict[str, int] = {}
    if isinstance(names, range):
        numbers = (int(text) for text in map(str, wanted) if text.isascii() and text.isdigit() and len(text) < 12)
        positions = {str(number): number - names.start for number in numbers if number in names}
    elif wanted:
        positions = {str(name): position for position, name in enumerate(names)}
    found = {positions[str(name)] for name in wanted if str(name) in positions}
    return np.array(sorted(found), np.uint32), [name for name in wanted if str(name) not in positions]


def _known_sets(instance: Instance, option: str, wanted: Names) -> Ids:
    names = instance.set_names
    positions, unknown = _find(names, wanted)
    if unknown:
        hint = f" Its sets are numbered {names.start} to {names.stop - 1}." if isinstance(names, range) else ""
        if any("," in str(name) for name in unknown):
            hint += f" To name several sets, repeat the option: {option}=a&{option}=b."
        raise Invalid(f"Option {option} names sets that are not in the instance: {listing(unknown)}.{hint}")
    return positions


def _need(instance: Instance, options: Options, forbidden: Ids) -> int:
    if options.budget is not None:
        return 0
    elements = need = len(instance.element_names)
    if options.min_coverage is not None:
        # The allowance lets 0.6666666666666667 of three elements mean two.
        need = math.ceil(Decimal(repr(options.min_coverage)) * elements * (1 - Decimal("1e-15")))
    holders = instance.holder_counts()
    left_out = np.flatnonzero(holders == instance.select(forbidden).holder_counts())
    coverable = elements - len(left_out)
    if need <= coverable or options.skip_uncoverable:
        return min(need, coverable)
    names = listing(pick(instance.element_names, left_out[:NAMES_SHOWN]), len(left_out))
    subject = "this element" if len(left_out) == 1 else f"these {len(left_out):,} elements"
    cause = "Without the forbidden sets, no set" if holders[left_out].any() else "No set"
    shortfall = (
        f" min_coverage needs {need:,} elements, and only {coverable:,} can be covered." if need < elements else ""
    )
    raise Invalid(f"{cause} covers {subject}: {names}.{shortfall} Pass skip_uncoverable=true to cover the rest.")


def _check_step_size(sets: int, step_size: int) -> None:
    if step_size < sets:
        digits = (math.lgamma(sets + 1) - math.lgamma(step_size + 1) - math.lgamma(sets - step_size + 1)) / math.log(10)
        if digits > MOST_GROUPS_LOG10:
            raise Invalid(
                f"With step_size={step_size}, each step of big-greedy would compare about 10^{digits:.0f} groups of "
                f"the {sets:,} sets; the limit is 10^{MOST_GROUPS_LOG10}. "
                "Choose a smaller step_size or another algorithm."
            )

"""Turn the names and fractions in the options into positions and numbers."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from service.errors import NAMES_SHOWN, Infeasible, Invalid, choice, listing
from service.model.conflicts import check_limits
from service.model.instance import Ids, Instance, Names, locate, pick, typed_sum
from service.schemas.options import PROVERS, Options
from service.schemas.types import plain_number

DEFAULT_STEP_SIZE = 2
MOST_GROUPS_LOG10 = 11  # Past 10^11 groups a step of big-greedy may take hours, even with its pruning.


@dataclass(frozen=True)
class Question:
    instance: Instance  # With the costs and the demands that count.
    options: Options
    required: Ids
    forbidden: Ids
    initial: Ids
    coverable: NDArray[np.bool_]  # The elements whose demand the allowed sets can meet.
    need: float  # How many elements an answer must cover or, with weights and `min_coverage`, how much weight.
    notes: list[str]

    @property
    def is_partial(self) -> bool:
        """Whether the question itself lets elements stay uncovered."""
        options = self.options
        return options.budget is not None or options.min_coverage is not None or options.curve is not None


def ask(instance: Instance, options: Options) -> Question:
    """Refuses a question if it shows at once that there is no answer."""
    instance = _as_asked(instance, options)
    required, forbidden = (
        np.union1d(_known_sets(instance, option, getattr(options, option)), getattr(instance, option))
        for option in ("required", "forbidden")
    )
    if len(both := np.intersect1d(required, forbidden)):
        raise Invalid(f"These sets are both required and forbidden: {listing(pick(instance.set_names, both))}.")
    initial, stale = find_sets(instance.set_names, options.initial)
    notes = [f"These sets of `initial` are not in the instance and were ignored: {listing(stale)}."] if stale else []
    _check_algorithm(instance, options, len(instance.set_names) - len(forbidden))
    supply = _supply(instance, forbidden)
    coverable = supply >= instance.least_needed()
    need = _need(instance, options, supply, coverable)
    check_limits(instance, options, required, forbidden, coverable)
    return Question(instance, options, required, forbidden, initial, coverable, need, notes)


def find_sets(names: Names, wanted: Names) -> tuple[Ids, Names]:
    """The positions of the wanted sets, and the names that match none."""
    places = locate(names, wanted)
    return np.unique(places[places >= 0]).astype(np.uint32), pick(wanted, np.flatnonzero(places < 0))


def _as_asked(instance: Instance, options: Options) -> Instance:
    demand = 1.0 if options.demand is None else options.demand
    demands = np.full(len(instance.element_names), np.nan) if instance.demands is None else instance.demands
    demands = np.where(np.isnan(demands), demand, demands)
    cost = np.ones(len(instance.cost)) if options.unicost else instance.cost
    return replace(instance, cost=cost, demands=None if (demands == 1).all() else demands)


def _known_sets(instance: Instance, option: str, wanted: Names) -> Ids:
    names = instance.set_names
    positions, unknown = find_sets(names, wanted)
    if unknown:
        hint = f" Its sets are numbered {names.start} to {names.stop - 1}." if isinstance(names, range) else ""
        if any("," in str(name) for name in unknown):
            hint += f" To name several sets, repeat the option: {option}=a&{option}=b."
        raise Invalid(f"Option {option} names sets that are not in the instance: {listing(unknown)}.{hint}")
    return positions


def _supply(instance: Instance, forbidden: Ids) -> NDArray[np.float64]:
    if not len(forbidden):
        return instance.given()
    allowed = np.ones(len(instance.set_names), np.bool_)
    allowed[forbidden] = False
    counts = np.repeat(allowed, instance.sizes)
    amounts = None if instance.amounts is None else instance.amounts[counts]
    return np.bincount(instance.set_elements[counts], amounts, len(instance.element_names)).astype(np.float64)


def _need(instance: Instance, options: Options, supply: NDArray[np.float64], coverable: NDArray[np.bool_]) -> float:
    if options.budget is not None:
        return 0
    need = total = float(len(coverable))
    possible, kind = float(coverable.sum()), "elements"
    share = 1.0 if options.curve and options.min_coverage is None else options.min_coverage
    if share is not None and instance.weights is not None:
        total, possible, kind = typed_sum(instance.weights), typed_sum(instance.weights[coverable]), "of the weight"
        need = float(Decimal(repr(share)) * Decimal(repr(total)))
    elif options.min_coverage is not None:
        # The allowance lets 0.6666666666666667 of three elements mean two.
        need = math.ceil(Decimal(repr(options.min_coverage)) * len(coverable) * (1 - Decimal("1e-15")))
    if need * (1 - 1e-15) <= possible or options.skip_uncoverable or (options.curve and options.min_coverage is None):
        return min(need, possible)
    shortfall = (
        f" min_coverage needs {plain_number(need):,} {kind}, and only {plain_number(possible):,} can be covered."
    )
    raise Infeasible(
        f"{_name_the_uncoverable(instance, supply, coverable)}{shortfall * (need < total)} "
        "Pass skip_uncoverable=true to cover the rest.",
        [choice("Cover what can be covered.", skip_uncoverable=True)],
    )


def _name_the_uncoverable(instance: Instance, supply: NDArray[np.float64], coverable: NDArray[np.bool_]) -> str:
    left_out = np.flatnonzero(~coverable)
    names = listing(pick(instance.element_names, left_out[:NAMES_SHOWN]), len(left_out))
    subject = "this element" if len(left_out) == 1 else f"these {len(left_out):,} elements"
    forbids = bool((instance.given()[left_out] > supply[left_out]).any())
    if not supply[left_out].any():
        return f"{'Without the forbidden sets, no set' if forbids else 'No set'} covers {subject}: {names}."
    demand = 1 if instance.demands is None else instance.demands[left_out[0]]
    return (
        f"All {'sets that are not forbidden' if forbids else 'sets'} together cannot meet the demand of {subject}: "
        f"{names}. {'It' if len(left_out) == 1 else 'The first'} needs {demand:.12g}, and can get "
        f"{supply[left_out[0]]:.12g}."
    )


def _check_algorithm(instance: Instance, options: Options, sets: int) -> None:
    asked = {
        "demands other than 1": instance.demands is not None,
        "amounts": instance.amounts is not None,
        "groups": bool(instance.groups),
        "disjoint": options.disjoint,
    }
    if options.algorithm not in PROVERS and (beyond := [name for name, holds in asked.items() if holds]):
        raise Invalid(f"The algorithm {options.algorithm} cannot honour {beyond[0]}; {' and '.join(PROVERS)} can.")
    step_size = options.step_size or DEFAULT_STEP_SIZE
    if options.algorithm == "big-greedy" and step_size < sets:
        digits = (math.lgamma(sets + 1) - math.lgamma(step_size + 1) - math.lgamma(sets - step_size + 1)) / math.log(10)
        if digits > MOST_GROUPS_LOG10:
            raise Invalid(
                f"With step_size={step_size}, each step of big-greedy would compare about 10^{digits:.0f} groups of "
                f"the {sets:,} sets; the limit is 10^{MOST_GROUPS_LOG10}. "
                "Choose a smaller step_size or another algorithm."
            )

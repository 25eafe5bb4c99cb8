"""Turn the names and fractions in the options into positions and numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from service.errors import NAMES_SHOWN, Infeasible, Invalid, choice, listing, quote
from service.model.conflicts import check_limits, check_room_for_demands
from service.model.instance import NO_IDS, Floats, Ids, Instance, Names, ids, locate, pick, typed_sum
from service.model.outside import Holdings, OutsideLimit
from service.schemas.options import GENERAL, Options
from service.schemas.problem import MOST_SHORTFALLS, Shortfall
from service.schemas.types import plain_number

DEFAULT_STEP_SIZE = 2
MOST_COPIES = 1_000_000
MOST_GROUPS_LOG10 = 11  # Past 10^11 groups a step of big-greedy may take hours, even with its pruning.


@dataclass(frozen=True)
class CheckedQuestion:
    """An instance and options that fit together. The solver's `Question` is its arrays, without the names."""

    instance: Instance  # With the costs, the demands and the copies that count.
    options: Options
    required: Ids
    forbidden: Ids
    initial: Ids  # A set may stand several times, for its copies.
    least: Floats  # What covers each element, and the most that it may get, with the tolerance.
    most: Floats
    useful_copies: Floats | None  # More of a set would add nothing. None where no set has several.
    coverable: NDArray[np.bool_]  # The elements whose demand the allowed sets can meet.
    need: float  # How many elements an answer must cover or, with weights and `min_coverage`, how much weight.
    notes: list[str]
    shortfalls: list[Shortfall] | None = None  # With `cap_demands`: the demands that were lowered.
    holdings: Holdings | None = None  # Where `extras` is an objective.
    outside_limits: Sequence[OutsideLimit] = ()
    asked_demands: Floats | None = None  # Where `cap_demands` lowered some.

    @property
    def is_partial(self) -> bool:
        """Whether the question itself lets elements stay uncovered."""
        options = self.options
        if options.seeks_fullest or "shortfall" in options.minimize:
            return True
        return options.min_coverage is not None or options.curve is not None


def ask(instance: Instance, options: Options) -> CheckedQuestion:
    """Refuses a question if it shows at once that there is no answer."""
    instance = _as_asked(instance, options)
    required = _joined(_known_sets(instance, "required", options.required), instance.required)
    forbidden = _joined(_known_sets(instance, "forbidden", options.forbidden), instance.forbidden)
    if instance.copies is not None:
        forbidden = _joined(forbidden, ids(instance.copies == 0))
    if len(required) and len(both := np.intersect1d(required, forbidden)):
        raise Invalid(f"These sets are both required and forbidden: {listing(pick(instance.set_names, both))}.")
    initial, stale = _find_sets(instance.set_names, options.initial)
    notes = [f"These sets of `initial` are not in the instance and were ignored: {listing(stale)}."] if stale else []
    if options.algorithm == "exact" and options.threads > 1 and not (options.curve or options.solutions):
        notes.append("The algorithm exact uses one thread, so `threads` has no effect.")
    _check_algorithm(instance, options, len(instance.set_names) - len(forbidden))

    least = instance.least_needed()
    copies = _useful_copies(instance, least)
    supply = _supply(instance, forbidden, copies)
    coverable = supply >= least
    shortfalls = _shortfalls(instance, supply, coverable) if options.cap_demands else None
    asked_demands = None
    if shortfalls:
        asked_demands = _filled(instance.demands, 1, len(supply))
        instance = _capped(instance, supply, coverable)
        least = instance.least_needed()
        coverable = supply >= least

    most = instance.most_allowed(options.disjoint)
    need = _need(instance, options, supply, coverable, has_forbidden=len(forbidden) > 0)
    question = CheckedQuestion(
        instance, options, required, forbidden, initial, least, most, copies, coverable, need, notes, shortfalls
    )
    question = replace(question, asked_demands=asked_demands)
    if "extras" in options.minimize:
        question = replace(question, holdings=_holdings(instance))
    check_limits(instance, options, required, forbidden, most)
    if not question.is_partial:
        check_room_for_demands(instance, coverable & (least > most))
    return question


def _holdings(instance: Instance) -> Holdings:
    outside = instance.outside
    if outside is None:
        nothing = np.zeros(len(instance.cost), np.int64)
        return Holdings(nothing, nothing, NO_IDS, [], np.zeros(0, np.int64))
    start = outside.set_start.astype(np.int64)
    return Holdings(start[:-1], start[1:], outside.set_elements, outside.element_names, np.zeros(0, np.int64))


def _joined(some: Ids, more: Ids) -> Ids:
    return np.union1d(some, more) if len(some) or len(more) else NO_IDS


def _find_sets(names: Names, wanted: Names) -> tuple[Ids, Names]:
    """The positions of the wanted sets, and the names that match none."""
    if not wanted:
        return NO_IDS, []
    places = locate(names, wanted)
    return np.sort(places[places >= 0]).astype(np.uint32), pick(wanted, np.flatnonzero(places < 0))


def _capped(instance: Instance, supply: Floats, coverable: NDArray[np.bool_]) -> Instance:
    demands = _filled(instance.demands, 1, len(supply))
    demands[~coverable] = [_as_typed(amount) for amount in supply[~coverable].tolist()]
    return replace(instance, demands=demands)


def _shortfalls(instance: Instance, supply: Floats, coverable: NDArray[np.bool_]) -> list[Shortfall]:
    return [
        Shortfall(
            element=instance.element_names[e],
            demand=1 if instance.demands is None else instance.demands[e],
            available=_as_typed(supply[e]),
        )
        for e in np.flatnonzero(~coverable)[:MOST_SHORTFALLS].tolist()
    ]


def _as_typed(total: float) -> float:
    """0.1 and 0.2 give 0.3."""
    return total if total == int(total) else float(f"{total:.14g}")


def _as_asked(instance: Instance, options: Options) -> Instance:
    demands = _filled(instance.demands, 1.0 if options.demand is None else options.demand, len(instance.element_names))
    copies = instance.copies
    if copies is not None or options.copies not in (None, 1):
        default = np.inf if options.copies == "any" else 1 if options.copies is None else options.copies
        copies = _filled(copies, default, len(instance.cost))
    cost = np.ones(len(instance.cost)) if options.unicost else instance.cost
    return replace(instance, cost=cost, demands=None if (demands == 1).all() else demands, copies=copies)


def _filled(own: Floats | None, default: float, count: int) -> Floats:
    return np.full(count, float(default)) if own is None else np.where(np.isnan(own), default, own)


def _useful_copies(instance: Instance, least: Floats) -> Floats | None:
    """As many as would alone meet the demand of each of the set's elements and groups."""
    if instance.copies is None:
        return None
    needed = np.ceil(least[instance.set_elements] / (1 if instance.amounts is None else instance.amounts))
    useful = np.ones(len(instance.cost))
    np.maximum.at(useful, instance.owners, needed)
    for group in instance.groups:
        useful[group.sets] = np.maximum(useful[group.sets], group.at_least)
    useful = np.minimum(useful, instance.copies.clip(1))
    if useful.max(initial=0) > MOST_COPIES:
        raise Invalid(
            f"Set {quote(instance.set_names[int(useful.argmax())])} could be needed {useful.max():,.0f} times, and the "
            f"most is {MOST_COPIES:,}. Allow fewer copies, or count in larger units.",
            mend_with=["copies"],
        )
    return useful if (useful > 1).any() else None


def _known_sets(instance: Instance, option: str, wanted: Names) -> Ids:
    names = instance.set_names
    positions, unknown = _find_sets(names, wanted)
    if unknown:
        hint = f" Its sets are numbered {names.start} to {names.stop - 1}." if isinstance(names, range) else ""
        if any("," in str(name) for name in unknown):
            hint += f" To name several sets, repeat the option: {option}=a&{option}=b."
        raise Invalid(f"Option {option} names sets that are not in the instance: {listing(unknown)}.{hint}")
    return positions


def _supply(instance: Instance, forbidden: Ids, copies: Floats | None) -> Floats:
    if not len(forbidden):
        return instance.given(copies)
    counts = np.ones(len(instance.cost)) if copies is None else copies.copy()
    counts[forbidden] = 0
    return instance.given(counts)


def _need(
    instance: Instance, options: Options, supply: Floats, coverable: NDArray[np.bool_], has_forbidden: bool
) -> float:
    if options.seeks_fullest or "shortfall" in options.minimize:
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

    sentences = [_name_the_uncoverable(instance, supply, coverable, has_forbidden)]
    if need < total:
        sentences.append(
            f"The share to cover needs {plain_number(need):,} {kind}; {plain_number(possible):,} can be covered."
        )
    advice, mends = "Pass skip_uncoverable=true to cover the rest.", []
    if supply[~coverable].any():
        advice, mends = f"{advice} Or pass cap_demands=true to take what there is.", ["cap_demands"]
        if instance.copies is None:
            advice, mends = f"If a set may be chosen several times, give `copies`. {advice}", [*mends, "copies"]
    cover_the_rest = choice("Cover what can be covered.", skip_uncoverable=True)
    refusal = Infeasible(" ".join(sentences), [cover_the_rest], advice, mends)
    refusal.shortfalls = _shortfalls(instance, supply, coverable)
    raise refusal


def _name_the_uncoverable(instance: Instance, supply: Floats, coverable: NDArray[np.bool_], has_forbidden: bool) -> str:
    left_out = np.flatnonzero(~coverable)
    names = listing(pick(instance.element_names, left_out[:NAMES_SHOWN]), len(left_out))
    subject, first = (
        ("this element", "It") if len(left_out) == 1 else (f"these {len(left_out):,} elements", "The first")
    )
    is_forbidding = has_forbidden and bool((instance.given()[left_out] > supply[left_out]).any())
    if not supply[left_out].any():
        return f"{'Without the forbidden sets, no set' if is_forbidding else 'No set'} covers {subject}: {names}."
    sets = "sets that are not forbidden" if is_forbidding else "sets"
    demand = 1 if instance.demands is None else instance.demands[left_out[0]]
    return (
        f"All {sets} together cannot meet the demand of {subject}: {names}. "
        f"{first} needs {demand:.12g}, and can get {supply[left_out[0]]:.12g}."
    )


def _check_algorithm(instance: Instance, options: Options, sets: int) -> None:
    asked = {
        "demands other than 1": instance.demands is not None,
        "amounts": instance.amounts is not None,
        "groups": bool(instance.groups),
        "disjoint": options.disjoint,
        "limits": instance.limits is not None,
        "copies": instance.copies is not None,
    }
    if options.algorithm not in GENERAL and (beyond := [name for name, holds in asked.items() if holds]):
        raise Invalid(f"The algorithm {options.algorithm} cannot honour {beyond[0]}; {', '.join(GENERAL)} can.")
    step_size = options.step_size or DEFAULT_STEP_SIZE
    if options.algorithm == "big-greedy" and step_size < sets:
        digits = (math.lgamma(sets + 1) - math.lgamma(step_size + 1) - math.lgamma(sets - step_size + 1)) / math.log(10)
        if digits > MOST_GROUPS_LOG10:
            raise Invalid(
                f"With step_size={step_size}, each step of big-greedy would compare about 10^{digits:.0f} groups of "
                f"the {sets:,} sets; the limit is 10^{MOST_GROUPS_LOG10}. "
                "Choose a smaller step_size or another algorithm."
            )

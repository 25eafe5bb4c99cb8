"""The one place that checks a question. It turns the names and fractions in the options into positions and numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.errors import NAMES_SHOWN, Ambiguous, Infeasible, Invalid, choice, listing, quote
from service.model import ask_only
from service.model.attributes import check_known_sets, without_names
from service.model.catalogue import Catalogue
from service.model.changes import apply
from service.model.conflicts import check_demands_within_limits, check_limits
from service.model.instance import NO_IDS, Floats, Ids, Instance, Names, Places, filled, ids, locate, pick, typed_sum
from service.model.outside import Holdings, OutsideLimit, holdings_of, limits_outside
from service.model.patch import Patch
from service.schemas.options import GENERAL, Options
from service.schemas.problem import MOST_SHORTFALLS, Shortfall
from service.schemas.types import plain_number

DEFAULT_STEP_SIZE = 2
MOST_COPIES = 1_000_000
SHARE_ROUNDING = 1e-15  # So that 0.6666666666666667 of three elements means two.
MOST_GROUPS_LOG10 = 11  # Past 10^11 groups a step of big-greedy may take hours, even with its pruning.


@dataclass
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
    outside_limits: Sequence[OutsideLimit] = ()  # Those that forbidding single sets does not settle.
    asked_demands: Floats | None = None  # Where `cap_demands` lowered some.
    positions: Places | None = None  # Of its sets among a kept instance's.
    original: Instance | None = None  # As it was cut from a kept one, before any option was applied.

    @property
    def is_partial(self) -> bool:
        """Whether the question itself lets elements stay uncovered."""
        return self.options.may_leave_uncovered


def changed_for(
    catalogue: Catalogue, patch: Patch | None, lifted: frozenset[str], options: Options, is_ask_only: bool
) -> Catalogue:
    """Return the catalogue as one question sees it. `lifted` names the kept rules that do not hold for it."""
    if lifted:
        patch = replace(patch or Patch(), rules=dict.fromkeys(lifted, ()))
    if patch is None:
        return catalogue
    changed = apply(catalogue, patch, is_stored=False)
    if is_ask_only:
        ask_only.check_rules(catalogue, changed, patch, options)
    if patch.repeated is not None and changed.entries.has_amounts and options.strict:
        raise Ambiguous(
            f'{quote(patch.repeated)} stands more than once in "universe", which may mean one unit or several.',
            [choice("It counts once.", strict=False)],
            advice='List it once, or give "universe" as an object of demands.',
        )
    return changed


def prepare(catalogue: Catalogue, options: Options) -> CheckedQuestion:
    """Cut from a catalogue what the question needs, and check that."""
    instance, sets = catalogue.cut([*options.required, *options.forbidden, *options.initial])
    if options.forbidden and catalogue.rules.absent_forbidden:
        absent = set(map(str, catalogue.rules.absent_forbidden))
        instance = replace(instance, absent_sets=[name for name in options.forbidden if str(name) in absent])
    if "extras" in options.minimize:
        holdings = catalogue.holdings(sets)
    else:
        holdings = None
    question = ask(instance, options, holdings)
    question.positions = catalogue.positions(sets)
    question.original = instance
    return question


def ask(instance: Instance, options: Options, holdings: Holdings | None = None) -> CheckedQuestion:
    """Check a question on a whole instance, and refuse it if it shows at once that there is no answer."""
    instance = _as_asked(instance, options)
    required = _joined(_known_sets(instance, "required", options.required), instance.required)
    forbidden = _forbidden_sets(instance, options, required)
    least = instance.least_needed()
    copies = _useful_copies(instance, least)
    outside_limits = limits_outside(instance)
    if outside_limits:
        forbidden = _without_sets_over_limits(instance, outside_limits, required, forbidden)
        outside_limits = _binding_limits(outside_limits, _counts(instance, forbidden, copies))
    _check_algorithm(instance, options, len(instance.set_names) - len(forbidden), bool(outside_limits))

    supply = instance.given(_counts(instance, forbidden, copies))
    coverable = supply >= least
    initial, notes = _initial_sets(instance, options)
    question = CheckedQuestion(
        instance,
        options,
        required,
        forbidden,
        initial,
        least,
        most=least,
        useful_copies=copies,
        coverable=coverable,
        need=0,
        notes=notes,
        outside_limits=outside_limits,
    )
    if options.cap_demands:
        _cap_demands(question, supply)
    question.most = question.instance.most_allowed(options.disjoint)
    question.need = _need(question, supply)
    if "extras" in options.minimize:
        question.holdings = holdings or holdings_of(instance)
    check_limits(question.instance, options, required, forbidden, question.most)
    if not question.is_partial and instance.limits is not None:
        check_demands_within_limits(instance, question.coverable & (question.least > question.most))
    return question


def _forbidden_sets(instance: Instance, options: Options, required: Ids) -> Ids:
    forbidden = _joined(_known_sets(instance, "forbidden", options.forbidden), instance.forbidden)
    if instance.copies is not None:
        forbidden = _joined(forbidden, ids(instance.copies == 0))
    if len(required):
        both = np.intersect1d(required, forbidden)
        if len(both):
            raise Invalid(f"These sets are both required and forbidden: {listing(pick(instance.set_names, both))}.")
    return forbidden


def _initial_sets(instance: Instance, options: Options) -> tuple[Ids, list[str]]:
    """Return the sets of `initial`, and the notes on options that have no effect."""
    initial, stale = _find_sets(instance.set_names, options.initial)
    notes = []
    if stale:
        notes.append(f"These sets of `initial` are not in the instance and were ignored: {listing(stale)}.")
    if options.algorithm == "exact" and options.threads > 1 and not (options.curve or options.solutions):
        notes.append("The algorithm exact uses one thread, so `threads` has no effect.")
    return initial, notes


def _without_sets_over_limits(instance: Instance, limits: list[OutsideLimit], required: Ids, forbidden: Ids) -> Ids:
    """Return the forbidden sets, with each that alone passes a limit outside the universe."""
    if len(required):
        for limit in limits:
            _check_required_within(instance, limit, required)
    return np.unique(np.concatenate([forbidden, *(limit.sets[limit.amounts > limit.most] for limit in limits)]))


def _limits_in_the_way(question: CheckedQuestion) -> Names:
    """Return the elements outside the universe whose limits forbid a holder of an element that cannot be covered."""
    instance = question.instance
    holders = instance.owners[~question.coverable[instance.set_elements]]
    limits = limits_outside(instance)
    return [limit.element for limit in limits if np.isin(limit.sets[limit.amounts > limit.most], holders).any()]


def _check_required_within(instance: Instance, limit: OutsideLimit, required: Ids) -> None:
    is_required = np.isin(limit.sets, required)
    if limit.amounts[is_required].sum() > limit.most:
        raise Infeasible(
            f"The required sets ({listing(pick(instance.set_names, limit.sets[is_required]))}) give element "
            f"{quote(limit.element)} more than its limit of {plain_number(limit.limit)}."
        )


def _binding_limits(limits: list[OutsideLimit], counts: Floats | None) -> list[OutsideLimit]:
    """Return the limits that the allowed sets together could pass."""
    binding = []
    for limit in limits:
        if counts is None:
            total = limit.amounts.sum()
        else:
            total = limit.amounts @ counts[limit.sets]
        if total > limit.most:
            binding.append(limit)
    return binding


def _cap_demands(question: CheckedQuestion, supply: Floats) -> None:
    """Lower each demand that cannot be met to what the sets can give."""
    instance = question.instance
    short = (~question.coverable).nonzero()[0]
    question.shortfalls = _shortfalls(instance, supply, short)
    if not len(short):
        return
    question.asked_demands = _with_gaps_filled(instance.demands, 1, len(supply))
    demands = question.asked_demands.copy()
    demands[short] = [_as_typed(amount) for amount in supply[short].tolist()]
    question.instance = replace(instance, demands=demands)
    question.least = question.instance.least_needed()
    question.coverable = supply >= question.least


def _joined(some: Ids, more: Ids) -> Ids:
    if len(some) or len(more):
        return np.union1d(some, more)
    return NO_IDS


def _find_sets(names: Names, wanted: Names) -> tuple[Ids, Names]:
    """The positions of the wanted sets, and the names that match none."""
    if not wanted:
        return NO_IDS, []
    places = locate(names, wanted)
    return np.sort(places[places >= 0]).astype(np.uint32), pick(wanted, np.flatnonzero(places < 0))


def _shortfalls(instance: Instance, supply: Floats, short: NDArray[Any]) -> list[Shortfall]:
    return [
        Shortfall(
            element=instance.element_names[element],
            demand=1 if instance.demands is None else instance.demands.item(element),
            available=_as_typed(supply.item(element)),
        )
        for element in short[:MOST_SHORTFALLS].tolist()
    ]


def _as_typed(total: float) -> float:
    """0.1 and 0.2 give 0.3."""
    if total == int(total):
        return total
    return float(f"{total:.14g}")


def _as_asked(instance: Instance, options: Options) -> Instance:
    """Apply the options `demand`, `copies` and `unicost`."""
    asked = dict(vars(instance))
    if instance.demands is not None or options.demand is not None:
        if options.demand is None:
            default = 1.0
        else:
            default = options.demand
        demands = _with_gaps_filled(instance.demands, default, len(instance.element_names))
        if np.count_nonzero(demands != 1):
            asked["demands"] = demands
        else:
            asked["demands"] = None
    if instance.copies is not None or options.copies not in (None, 1):
        asked["copies"] = _with_gaps_filled(instance.copies, _usual_copies(options), len(instance.cost))
    if options.unicost:
        asked["cost"] = np.ones(len(instance.cost))
    return Instance(**asked)


def _usual_copies(options: Options) -> float:
    if options.copies == "any":
        return np.inf
    if options.copies is None:
        return 1
    return options.copies


def _with_gaps_filled(own: Floats | None, default: float, count: int) -> Floats:
    if own is None:
        return filled(count, default)
    values = own.copy()
    values[np.isnan(own)] = default
    return values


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
    if (useful > 1).any():
        return useful
    return None


def _known_sets(instance: Instance, option: str, wanted: Names) -> Ids:
    if not wanted:
        return NO_IDS
    positions, unknown = _find_sets(instance.set_names, wanted)
    if unknown and option == "forbidden":
        unknown = without_names(unknown, instance.absent_sets)
    check_known_sets(option, unknown, instance.set_names)
    return positions


def _counts(instance: Instance, forbidden: Ids, copies: Floats | None) -> Floats | None:
    """Return how often each set can be of use. None is once each."""
    if not len(forbidden):
        return copies
    if copies is None:
        counts = np.ones(len(instance.cost))
    else:
        counts = copies.copy()
    counts[forbidden] = 0
    return counts


def _need(question: CheckedQuestion, supply: Floats) -> float:
    """Return how many elements, or how much weight, an answer must cover. Refuse more than can be covered."""
    options = question.options
    weights = question.instance.weights
    if options.seeks_fullest or "shortfall" in options.minimize:
        return 0
    takes_what_there_is = options.curve and options.min_coverage is None
    share = 1.0 if takes_what_there_is else options.min_coverage
    need = total = float(len(supply))
    possible = float(np.count_nonzero(question.coverable))
    unit = "elements"
    if share is not None and weights is not None:
        total = typed_sum(weights)
        possible = typed_sum(weights[question.coverable])
        unit = "of the weight"
        need = float(Decimal(repr(share)) * Decimal(repr(total)))
    elif options.min_coverage is not None:
        need = math.ceil(Decimal(repr(options.min_coverage)) * len(supply) * (1 - Decimal(repr(SHARE_ROUNDING))))
    if need * (1 - SHARE_ROUNDING) <= possible or options.skip_uncoverable or takes_what_there_is:
        return min(need, possible)

    sentences = [_name_the_uncoverable(question, supply)]
    barring = _limits_in_the_way(question)
    if barring:
        sentences.append(f"Any set is forbidden that would pass the limit of these elements: {listing(barring)}.")
    if need < total:
        sentences.append(
            f"The share to cover needs {plain_number(need):,} {unit}; {plain_number(possible):,} can be covered."
        )
    raise _uncoverable(question, supply, " ".join(sentences))


def _uncoverable(question: CheckedQuestion, supply: Floats, cause: str) -> Infeasible:
    short = np.flatnonzero(~question.coverable)
    advice = "Pass skip_uncoverable=true to cover the rest."
    fixes = []
    if supply[short].any():
        advice += " Or pass cap_demands=true to take what there is."
        fixes.append("cap_demands")
        if question.instance.copies is None:
            advice = f"If a set may be chosen several times, give `copies`. {advice}"
            fixes.append("copies")
    refusal = Infeasible(cause, [choice("Cover what can be covered.", skip_uncoverable=True)], advice, fixes)
    refusal.shortfalls = _shortfalls(question.instance, supply, short)
    return refusal


def _name_the_uncoverable(question: CheckedQuestion, supply: Floats) -> str:
    instance = question.instance
    short = np.flatnonzero(~question.coverable)
    names = listing(pick(instance.element_names, short[:NAMES_SHOWN]), len(short))
    subject = "this element"
    first = "It"
    if len(short) > 1:
        subject = f"these {len(short):,} elements"
        first = "The first"
    is_due_to_rules = len(question.forbidden) > 0 and bool((instance.given()[short] > supply[short]).any())
    if not supply[short].any():
        if is_due_to_rules:
            sets = "Without the forbidden sets, no set"
        else:
            sets = "No set"
        return f"{sets} covers {subject}: {names}."
    if is_due_to_rules:
        sets = "sets that are not forbidden"
    else:
        sets = "sets"
    if instance.demands is None:
        demand = 1
    else:
        demand = instance.demands[short[0]]
    return (
        f"All {sets} together cannot meet the demand of {subject}: {names}. "
        f"{first} needs {demand:.12g}, and can get {supply[short[0]]:.12g}."
    )


def _check_algorithm(instance: Instance, options: Options, sets: int, has_outside_limits: bool) -> None:
    if options.algorithm in GENERAL:
        return
    asked = {
        "demands other than 1": instance.demands is not None,
        "amounts": instance.amounts is not None,
        "groups": bool(instance.groups),
        "disjoint": options.disjoint,
        "limits": instance.limits is not None or has_outside_limits,
        "copies": instance.copies is not None,
    }
    beyond = [name for name, holds in asked.items() if holds]
    if beyond:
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

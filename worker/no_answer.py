"""Say in the user's names why a question has no answer."""

import numpy as np

from service.errors import NAMES_SHOWN, Infeasible, Invalid, NoCoverFound, listing, quote
from service.model.instance import Ids, Names, SetGroup, pick
from service.model.outside import OutsideLimit, limits_outside
from service.model.question import CheckedQuestion
from service.schemas.types import plain_number
from worker.solver import Answer, ConflictingRules


def refusal(question: CheckedQuestion, answer: Answer) -> Invalid:
    """The error for an answer without a cover."""
    conflict = answer.conflict
    assert conflict
    options = question.options
    rules = _rules_on_elements(question, conflict) + _rules_on_sets(question, conflict)
    would_do = _sets_that_would_do(conflict, options.max_sets)
    limits = _limiting_options(question)
    advice = ""
    if limits:
        advice = f"The limits are {', '.join(f'{name}={value}' for name, value in limits.items())}."
    if not conflict.is_proven:
        hardest = f" A greedy choice fails to {'; and to '.join(rules)}." if rules else ""
        return NoCoverFound(
            f"No answer was found in the time given, and none was ruled out.{hardest}{would_do} "
            "A longer search may find one, as may looser limits.",
            advice=f"Raise time_limit. {advice}".strip(),
            mend_with=["time_limit", *limits],
        )

    if options.min_coverage is not None:
        rules.insert(0, f"cover {100 * options.min_coverage:g}%")
    rules += _standing_rules(question)
    cause = f"There is no answer: no choice of sets can {'; and '.join(rules)}.{would_do}"
    return Infeasible(cause, advice=advice, mend_with=limits)


def _standing_rules(question: CheckedQuestion) -> list[str]:
    """Those that the diagnosis never lifts, so that each may be part of the conflict."""
    instance = question.instance
    rules = []
    if question.options.budget is not None:
        rules.append(f"keep to the budget of {plain_number(question.options.budget)}")
    if len(question.required):
        rules.append(f"hold the required sets {_names(instance.set_names, question.required)}")
    if len(question.forbidden):
        names = _names(instance.set_names, question.forbidden)
        if limits_outside(instance):
            rules.append(f"do without the sets that are forbidden or pass a limit outside the universe: {names}")
        else:
            rules.append(f"do without the forbidden sets {names}")
    return rules


def _sets_that_would_do(conflict: ConflictingRules, max_sets: int | None) -> str:
    needed = conflict.sets_needed
    if needed is None or max_sets is None or needed.enough <= max_sets:
        return ""
    would_do = f" {needed.enough:,} sets would do."
    if needed.at_least > max_sets:
        return f" At least {needed.at_least:,} sets are needed.{would_do}"
    return would_do


def _rules_on_elements(question: CheckedQuestion, conflict: ConflictingRules) -> list[str]:
    names = question.instance.element_names
    is_disjoint = question.options.disjoint
    has_limit = question.most[conflict.elements] < np.inf
    plain = conflict.elements[~has_limit]
    limited = conflict.elements[has_limit]
    rules = []
    if len(plain):
        verb = "cover" if question.instance.demands is None else "meet the demand of"
        rules.append(f"{verb} {_names(names, plain)}")
    if len(limited):
        amount = "exactly its demand" if is_disjoint else "its demand and no more than its limit"
        rules.append(f"give {amount} to {_names(names, limited)}")
    if len(conflict.capped):
        cap = "demand" if is_disjoint else "limit"
        rules.append(f"give no more than its {cap} to {_names(names, conflict.capped)}")
    return rules


def _rules_on_sets(question: CheckedQuestion, conflict: ConflictingRules) -> list[str]:
    """The solver's limits are the groups, then those outside the universe, then `max_sets`."""
    limits = [*question.instance.groups, *question.outside_limits, None]
    in_conflict = [limits[place] for place in conflict.limits.tolist()]
    outside = [limit.element for limit in in_conflict if isinstance(limit, OutsideLimit)]
    groups = [limit for limit in in_conflict if isinstance(limit, SetGroup)]
    rules = []
    if outside:
        rules.append(f"give no more than its limit to {listing(outside)}")
    rules += [f"take {_range(group)} of group {quote(group.name)}" for group in groups[:NAMES_SHOWN]]
    if len(groups) > NAMES_SHOWN:
        rules.append(f"keep to {len(groups) - NAMES_SHOWN:,} more groups")
    if len(outside) + len(groups) < len(in_conflict):
        rules.append(f"keep to {question.options.max_sets:,} or fewer sets")
    return rules


def _names(names: Names, positions: Ids) -> str:
    return listing(pick(names, positions[:NAMES_SHOWN]), len(positions))


def _range(group: SetGroup) -> str:
    bounds = (("at least", group.at_least or None), ("at most", group.at_most))
    return " and ".join(f"{words} {count}" for words, count in bounds if count is not None)


def _limiting_options(question: CheckedQuestion) -> dict[str, str]:
    """With their values as a query would hold them."""
    options = question.options
    numbers = {"min_coverage": options.min_coverage, "budget": options.budget, "max_sets": options.max_sets}
    limits = {name: str(plain_number(value)) for name, value in numbers.items() if value is not None}
    if options.disjoint:
        limits["disjoint"] = "true"
    return limits

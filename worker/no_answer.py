"""Say in the user's names why a question has no answer."""

import numpy as np

from service.errors import NAMES_SHOWN, Infeasible, Invalid, NoCoverFound, listing, quote
from service.model.instance import Ids, SetGroup, pick
from service.model.question import CheckedQuestion
from service.schemas.types import plain_number
from worker.solver import Answer, ConflictingRules


def refusal(question: CheckedQuestion, answer: Answer) -> Invalid:
    assert answer.conflict
    options, rules = question.options, _rules(question, answer.conflict)
    would_do = _sets_that_would_do(answer.conflict, options.max_sets)
    limits = _limiting_options(question)
    advice = f"The limits are {', '.join(f'{name}={value}' for name, value in limits.items())}." if limits else ""
    if not answer.conflict.is_proven:
        hardest = f" A greedy choice fails to {'; and to '.join(rules)}." if rules else ""
        return NoCoverFound(
            f"No answer was found in the time given, and none was ruled out.{hardest}{would_do} "
            "A longer search may find one, as may looser limits.",
            advice=f"Raise time_limit. {advice}".strip(),
            mend_with=["time_limit", *limits],
        )
    if options.min_coverage is not None:
        rules.insert(0, f"cover {100 * options.min_coverage:g}%")
    if options.budget is not None:
        rules.append(f"keep to the budget of {plain_number(options.budget)}")
    for kind, sets, verb in (("required", question.required, "hold"), ("forbidden", question.forbidden, "do without")):
        if len(sets):
            rules.append(f"{verb} the {kind} sets {listing(pick(question.instance.set_names, sets))}")
    cause = f"There is no answer: no choice of sets can {'; and '.join(rules)}.{would_do}"
    return Infeasible(cause, advice=advice, mend_with=limits)


def _sets_that_would_do(conflict: ConflictingRules, max_sets: int | None) -> str:
    needed = conflict.sets_needed
    if needed is None or max_sets is None or needed.enough <= max_sets:
        return ""
    at_least = f" At least {needed.at_least:,} sets are needed." if needed.at_least > max_sets else ""
    return f"{at_least} {needed.enough:,} sets would do."


def _rules(question: CheckedQuestion, conflict: ConflictingRules) -> list[str]:
    instance, options = question.instance, question.options

    def names(elements: Ids) -> str:
        return listing(pick(instance.element_names, elements[:NAMES_SHOWN]), len(elements))

    rules = []
    has_limit = question.most[conflict.elements] < np.inf
    if len(plain := conflict.elements[~has_limit]):
        rules.append(f"{'cover' if instance.demands is None else 'meet the demand of'} {names(plain)}")
    if len(limited := conflict.elements[has_limit]):
        amount = "exactly its demand" if options.disjoint else "its demand and no more than its limit"
        rules.append(f"give {amount} to {names(limited)}")
    if len(conflict.capped):
        rules.append(f"give no more than its {'demand' if options.disjoint else 'limit'} to {names(conflict.capped)}")

    # The limits are the groups, then those outside the universe, then `max_sets`.
    places = conflict.limits.tolist()
    first_outside = len(instance.groups)
    max_sets_place = first_outside + len(question.outside_limits)
    outside = [
        question.outside_limits[p - first_outside].element for p in places if first_outside <= p < max_sets_place
    ]
    if outside:
        rules.append(f"give no more than its limit to {listing(outside)}")
    groups = [instance.groups[place] for place in places if place < first_outside]
    rules += [f"take {_range(group)} of group {quote(group.name)}" for group in groups[:NAMES_SHOWN]]
    if len(groups) > NAMES_SHOWN:
        rules.append(f"keep to {len(groups) - NAMES_SHOWN:,} more groups")
    if max_sets_place in places:
        rules.append(f"keep to {options.max_sets:,} or fewer sets")
    return rules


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

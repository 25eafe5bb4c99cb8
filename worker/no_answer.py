"""Say in the user's names why a question has no answer."""

import numpy as np

from service.errors import NAMES_SHOWN, Infeasible, Invalid, NoCoverFound, listing, quote
from service.model.instance import Group, Ids, pick
from service.model.question import Question
from service.schemas.types import plain_number
from worker.solver.config import Answer


def refusal(question: Question, answer: Answer) -> Invalid:
    assert answer.conflict
    rules, fewest = _rules(question, answer.conflict.elements), answer.conflict.fewest_sets
    if not answer.optimal:
        hardest = f" A greedy choice fails to {'; and to '.join(rules)}." if rules else ""
        return NoCoverFound(
            f"No answer was found in the time given, and none was ruled out.{hardest} "
            f"A longer time_limit may find one, as may looser limits ({_limits(question)})."
        )
    options = question.options
    if options.min_coverage is not None:
        rules.insert(0, f"cover the share min_coverage={options.min_coverage:g}")
    if options.budget is not None:
        rules.append(f"keep to the budget of {plain_number(options.budget)}")
    for kind, sets, verb in (("required", question.required, "hold"), ("forbidden", question.forbidden, "do without")):
        if len(sets):
            rules.append(f"{verb} the {kind} sets {listing(pick(question.instance.set_names, sets))}")
    too_few = fewest is not None and options.max_sets is not None and fewest > options.max_sets
    needed = f" At least {fewest:,} sets are needed." if too_few else ""
    return Infeasible(f"There is no answer: no choice of sets can {'; and '.join(rules)}.{needed}")


def _rules(question: Question, rows: Ids) -> list[str]:
    """`rows` are numbered as in worker/solver/model/formulation.py."""
    instance, options = question.instance, question.options
    elements = len(instance.element_names)
    first_group = elements * (2 if options.disjoint and question.is_partial else 1)
    rules = []
    if len(own := rows[rows < first_group] % max(1, elements)):
        names = listing(pick(instance.element_names, own[:NAMES_SHOWN]), len(own))
        if question.is_partial:
            rules.append(f"give no more than its demand (disjoint) to {names}")
        elif options.disjoint:
            rules.append(f"give exactly its demand (disjoint) to {names}")
        else:
            rules.append(f"{'cover' if instance.demands is None else 'meet the demand of'} {names}")
    places = (rows[rows >= first_group] - first_group).astype(np.int64)
    groups = [instance.groups[place] for place in places.tolist() if place < len(instance.groups)]
    rules += [f"take {_range(group)} of group {quote(group.name)}" for group in groups[:NAMES_SHOWN]]
    if len(groups) > NAMES_SHOWN:
        rules.append(f"keep to {len(groups) - NAMES_SHOWN:,} more groups")
    if len(groups) < len(places):
        rules.append(f"keep to max_sets={options.max_sets}")
    return rules


def _range(group: Group) -> str:
    bounds = (("at least", group.at_least or None), ("at most", group.at_most))
    return " and ".join(f"{words} {count}" for words, count in bounds if count is not None)


def _limits(question: Question) -> str:
    options = question.options
    given = {
        f"max_sets={options.max_sets}": options.max_sets is not None,
        "disjoint": options.disjoint,
        "groups": question.instance.groups,
    }
    return ", ".join(name for name, holds in (given | {"budget": options.budget is not None}).items() if holds)

"""Every option together, against brute force: whatever a result claims is true, also after a stop and a restart."""

import json
import os
import random
from collections import Counter
from itertools import pairwise, permutations

import pytest

from service.errors import Infeasible, NoCoverFound
from service.schemas.options import PROVERS, Options
from service.schemas.reading import Reading
from tests.support.brute_force import BruteForce
from tests.support.cases import read
from tests.support.random_questions import OBJECTIVES, exact, random_question, random_ranked_question
from worker.progress import is_no_worse
from worker.solver.small import building
from worker.solver.wave import tree
from worker.solving import Solving, answer_at_once

PARTS, QUESTIONS = (50, 1000) if os.environ.get("THOROUGH") else (4, 150)
NOT_FOR_THE_SOLVER = {"instance", "name", "webhook", "ttl", "deadline"}
EARLY_STOPS = {"iterations", "max_gap", "target_cost"}


def near(value):
    return pytest.approx(float(value), rel=1e-12, abs=0)


def choice_of(document, entry):
    counts = dict(zip(entry.cover, entry.counts or [1] * entry.size, strict=True))
    return tuple(counts.get(s, 0) for s in range(len(document["sets"])))


def check_figures(truth, entry):
    cost, weight = truth.valid[choice_of(truth.document, entry)]
    assert entry.cost == float(cost)
    assert (entry.covered if entry.covered_weight is None else entry.covered_weight) == near(weight)
    return cost, weight


def check_result(truth, result, runs_out):
    options = truth.options
    choice = choice_of(truth.document, result)
    cost, weight = check_figures(truth, result)
    least_cost, most_weight = truth.valid[min(truth.answers, key=truth.rank)]
    assert choice in truth.answers
    assert result.optimal == (result.gap == 0)
    assert result.optimal or not runs_out
    if "budget" in options:
        if result.covered_weight is None:
            bound = result.covered_bound
        else:
            bound = result.covered_weight_bound
        assert bound is None or bound >= most_weight * (1 - 1e-12)
        assert float(weight) == near(most_weight) or not result.optimal
    else:
        assert (result.lower_bound or 0) <= least_cost * (1 + 1e-12)
    if runs_out or (result.optimal and "budget" not in options):
        assert float(cost) == near(least_cost)
    if options.get("prune", True) and "curve" not in options:
        assert truth.is_irredundant(choice)


def check_solutions(truth, result, runs_out):
    listed = [choice_of(truth.document, entry) for entry in result.solutions]
    for entry in result.solutions:
        check_figures(truth, entry)
    assert len(set(listed)) == len(listed) <= truth.options["solutions"]
    assert all(choice in truth.answers and truth.is_irredundant(choice) for choice in listed)
    assert result.solutions_proven or not runs_out
    if result.solutions_proven:
        expected = sorted(map(truth.rank, filter(truth.is_irredundant, truth.answers)))[: truth.options["solutions"]]
        assert [tuple(map(float, truth.rank(choice))) for choice in listed] == [tuple(map(near, r)) for r in expected]


def check_curve(truth, result, runs_out):
    points = [check_figures(truth, entry) for entry in result.curve]
    frontier = [(near(cost), near(weight)) for cost, weight in truth.frontier() if cost <= points[-1][0] * (1 + 1e-12)]
    assert all(one[0] < other[0] and one[1] < other[1] for one, other in pairwise(points))
    for point, entry in zip(points, result.curve, strict=True):
        assert tuple(map(float, point)) in frontier or not entry.optimal
        assert entry.optimal or not runs_out
    if runs_out:
        covering = [point for point in frontier if point[1] != 0] or frontier
        assert len(points) == min(truth.options["curve"], len(covering))


def check_objectives(truth, result, runs_out):
    """Values that agree to 14 digits count as equal, so a rival must be clearly better to refute a bound."""
    choice = choice_of(truth.document, result)
    check_figures(truth, result)
    assert choice in truth.answers
    assert [objective.name for objective in result.objectives] == truth.options["minimize"]
    rivals = list(truth.answers)
    for rank, (objective, value) in enumerate(zip(result.objectives, truth.rank(choice), strict=True)):
        noise = 1e-13 * (value + (sum(truth.weights) + 30) * (objective.name in ("surplus", "shortfall")))
        assert abs(objective.value - value) <= noise
        assert (objective.bound or 0) <= min(truth.rank(rival)[rank] for rival in rivals) + noise
        rivals = [rival for rival in rivals if truth.rank(rival)[rank] <= value]

    unproven = [objective for objective in result.objectives if objective.bound != objective.value]
    assert result.optimal == (not unproven)
    assert result.optimal or not runs_out
    if unproven and unproven[0].bound is not None:
        assert result.gap == pytest.approx(1 - unproven[0].bound / unproven[0].value)
    assert result.lower_bound == (result.objectives[0].bound if result.objectives[0].name == "cost" else None)
    if "extras" in truth.options["minimize"]:
        assert sorted(result.extras) == sorted(truth.extras(choice))
    if runs_out:
        assert truth.is_irredundant(choice)


def check_allocation(truth, result):
    choice = choice_of(truth.document, result)
    for element, demand in truth.demands.items():
        rows = {row.set: exact(row.amount) for row in result.allocation if row.element == element}
        offers = {s: times * exact(truth.sets[s].get(element, 0)) for s, times in enumerate(choice)}
        assert all(0 < amount <= offers[s] for s, amount in rows.items())
        assert sum(rows.values()) == min(demand, sum(offers.values()))
        assert not rows or sum(sorted(offers.values(), reverse=True)[: len(rows) - 1]) < sum(rows.values())


def check(truth, result, runs_out):
    if "minimize" in truth.options:
        check_objectives(truth, result, runs_out)
    else:
        check_result(truth, result, runs_out)
    if truth.options.get("allocate"):
        check_allocation(truth, result)
    if "solutions" in truth.options:
        check_solutions(truth, result, runs_out)
    if "curve" in truth.options:
        check_curve(truth, result, runs_out)


def shown_until_the_end(solving, looks=10**9):
    """What a client that polls would see, if the job is stopped after so many looks."""
    shown = []
    while not solving.wait(0.0005):
        shown += filter(None, [solving.news()])
        if len(shown) >= looks:
            solving.stop.request("cancelled")
    return [*shown, solving.outcome()]


def check_at_once(truth, question, runs_out):
    try:
        outcome = answer_at_once(question)
    except Infeasible:
        assert not truth.answers
        return
    assert not runs_out or outcome.is_final
    if outcome:
        check(truth, outcome.result, outcome.is_final)
        as_a_model = outcome.result.model_dump_json()
        assert json.dumps(json.loads(outcome.result_json(with_history=True))) == json.dumps(json.loads(as_a_model))


def ask_and_check(document, dice):
    """Returns what became of the question."""
    truth = BruteForce(document)
    options = document["options"]
    runs_out = options["algorithm"] in PROVERS and not options.keys() & EARLY_STOPS and options.get("time_limit", 9) > 1
    try:
        question = read(document).question
        check_at_once(truth, question, runs_out)
        shown = shown_until_the_end(Solving(question, 60))
    except Infeasible:
        assert not truth.answers
        return "no answer"
    except NoCoverFound:
        assert not runs_out
        return "none found"

    check(truth, shown[-1].result, runs_out)
    attempts = [shown]
    if dice.random() < 0.3:
        earlier = dice.choice(shown)
        attempts.append(
            [earlier, *shown_until_the_end(Solving(question, 60, earlier=earlier), dice.choice([0, 1, 99]))]
        )
    for outcomes in attempts:
        for outcome in outcomes:
            check(truth, outcome.result, runs_out=False)
        assert all(is_no_worse(question.options, new.result, old.result) for old, new in pairwise(outcomes))
    if shown[-1].result.optimal:
        return "proven"
    return "not proven"


@pytest.mark.parametrize("part", range(PARTS))
def test_every_claim_holds(part, monkeypatch):
    if part % 2:
        monkeypatch.setattr(tree, "PARAMS", tree.PARAMS._replace(simplex_elements=0))
        monkeypatch.setattr(building, "PARAMS", building.PARAMS._replace(plain_nodes=0))
    fates = Counter()
    for seed in range(part * QUESTIONS, (part + 1) * QUESTIONS):
        dice = random.Random(seed)
        if seed % 3 == 0:
            document = random_ranked_question(dice)
        else:
            document = random_question(dice)
        try:
            fates[ask_and_check(document, dice)] += 1
        except Exception as error:
            error.add_note(f"seed {seed}: {document}")
            raise
    assert min(fates["no answer"], fates["not proven"], fates["proven"]) > QUESTIONS / 50


@pytest.mark.parametrize("plain_nodes", [0, 1000], ids=["with the bound", "without"])
def test_the_small_search_proves_every_list_of_objectives(plain_nodes, monkeypatch):
    monkeypatch.setattr(building, "PARAMS", building.PARAMS._replace(plain_nodes=plain_nodes))
    others = [list(each) for count in range(5) for each in permutations(OBJECTIVES, count)]
    lists = [*others[1:], *(["shortfall", *each] for each in others)]
    answered = 0
    for seed, objectives in enumerate(lists * (PARTS // 2), plain_nodes):
        document = random_ranked_question(random.Random(seed), objectives)
        truth = BruteForce(document)
        try:
            check_at_once(truth, read(document).question, runs_out=True)
        except Infeasible:
            assert not truth.answers, document
        except Exception as error:
            error.add_note(f"seed {seed}: {document}")
            raise
        answered += bool(truth.answers)
    assert answered > len(lists) * PARTS / 4


def test_every_option_is_drawn():
    drawn = {name for seed in range(2000) for name in random_question(random.Random(seed))["options"]}
    drawn |= random_ranked_question(random.Random(0))["options"].keys()
    assert drawn == Options.model_fields.keys() - Reading.model_fields.keys() - NOT_FOR_THE_SOLVER

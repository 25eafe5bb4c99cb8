import json
import sys
from collections import Counter

import pytest

from benchmarks.generate import rail_like
from service.model.question import ask
from service.model.stored_form import from_bytes, to_bytes
from service.schemas.options import Options
from tests.support.cases import COSTS, HARD, INPUTS, TINY, random_case, read, solve
from tests.support.stack import eventually
from worker.solving import Solving, answer_at_once

ENDLESS = {
    "auto": {},
    "exact": {},
    "wfc-hc": {"iterations": 10**9},
    "wfc-hc-tabu": {"iterations": 10**9},
    "tabu": {"iterations": 10**11},
    "big-greedy": {"step_size": 3},
}
DENSE = random_case(2, 3000, 400, (60, 60))


@pytest.mark.parametrize("algorithm", ENDLESS)
def test_the_time_limit_ends_a_run_with_a_valid_cover(algorithm):
    result = solve(DENSE.document, algorithm=algorithm, time_limit=0.3, **ENDLESS[algorithm])
    assert (result.stop_reason, len(DENSE.covered(result.cover))) == ("time_limit", 400)


@pytest.mark.parametrize("algorithm", [*ENDLESS, "wfc", "greedy"])
def test_even_no_time_at_all_gives_a_valid_cover(algorithm):
    assert len(HARD.covered(solve(HARD.document, algorithm=algorithm, time_limit=1e-9).cover)) == 300


@pytest.mark.parametrize("algorithm", ENDLESS)
def test_cancelling_ends_a_run_with_a_valid_cover(algorithm):
    solving = Solving(read(DENSE.document, algorithm=algorithm, time_limit=3000, **ENDLESS[algorithm]).question, 3000)
    assert not solving.wait(0.7)
    solving.stop.request("cancelled")
    eventually(lambda: solving.wait(0.1))
    result = solving.outcome().result
    assert (result.stop_reason, len(DENSE.covered(result.cover))) == ("cancelled", 400)


@pytest.mark.parametrize(
    "options",
    [
        {"iterations": 30_000, "time_limit": 600},
        {"iterations": 20_000, "time_limit": 600, "min_coverage": 0.9},
        {"iterations": 40_000, "time_limit": 600, "threads": 3},
        {"iterations": 20_000, "time_limit": 600, "demand": 2},
        {"algorithm": "wfc-hc-tabu", "iterations": 5},
    ],
    ids=str,
)
def test_a_seed_repeats_a_run(options):
    first, again, other = (solve(HARD.document, seed=seed, **options) for seed in (7, 7, 8))
    assert first.stop_reason in ("iterations", "completed")
    assert first.cover == again.cover != other.cover


@pytest.mark.parametrize("question", [{}, {"curve": 12}, {"solutions": 20}, {"budget": 15}], ids=str)
@pytest.mark.parametrize("effort", [{"time_limit": 600}, {}], ids=["goes on", "repeats"])
def test_a_second_attempt_that_is_stopped_at_once_has_all_that_the_first_had(question, effort):
    earlier = Solving(read(HARD.document, iterations=20_000, **question).question, 600).outcome()
    again = Solving(read(HARD.document, **effort, **question).question, 600, earlier=earlier)
    again.stop.request("cancelled")
    before = earlier.result
    after = again.outcome().result
    assert (after.cost <= before.cost, after.covered >= before.covered, after.gap <= before.gap) == (True, True, True)
    for point in before.curve or ():
        assert any(own.cost <= point.cost and own.covered >= point.covered for own in after.curve)
    if before.solutions:
        assert all(own.cost <= old.cost for own, old in zip(after.solutions, before.solutions, strict=True))


def test_a_target_cost_ends_a_run():
    target = solve(HARD.document, algorithm="greedy").cost - 1
    result = solve(HARD.document, target_cost=target, time_limit=600)
    assert (result.stop_reason, result.cost <= target) == ("target_cost", True)


def test_without_a_time_limit_auto_stops_when_it_stalls(monkeypatch):
    monkeypatch.setattr("worker.asking.AUTO_SECONDS", 600.0)  # So that a slow machine cannot end it first.
    assert solve(random_case(1, 150, 150, (7, 9)).document).stop_reason == "stalled"


def test_no_job_compiles_anything():
    def compiled():
        modules = [module for name, module in sys.modules.items() if name.startswith("worker.solver.")]
        kernels = [value for module in modules for value in vars(module).values() if hasattr(value, "signatures")]
        return {kernel.__name__: len(kernel.signatures) for kernel in kernels if kernel.targetoptions.get("nogil")}

    before = compiled()
    many_sets = rail_like(20_000)
    sparse = random_case(1, 3000, 4000, (2, 5), COSTS["whole"]).document
    for data in (many_sets, sparse):
        for options in (
            {},
            {"min_coverage": 0.9},
            {"budget": 12},
            {"demand": 2, "skip_uncoverable": True, "max_sets": 5000},
            {"curve": 3, "disjoint": True},
            {"solutions": 3},
            {"required": [1], "initial": [2, 3], "unicost": True},
        ):
            solve(data, iterations=15_000, **options)
    for stored in (read(TINY).instance, from_bytes(to_bytes(read(TINY).instance))):  # The second cannot be written.
        for options in ({"minimize": ["extras"], "initial": ["S1"]}, {"minimize": ["shortfall"]}, {"curve": 3}):
            assert answer_at_once(ask(stored, Options(**options))).is_final
    assert compiled() == before
    assert max(before.values()) == 1


def test_iterations_limit_the_nodes_of_exact():
    case = random_case(1, 150, 150, (7, 9))
    result = solve(case.document, algorithm="exact", iterations=0)
    assert (result.stop_reason, result.optimal, len(case.covered(result.cover))) == ("iterations", False, 150)


def test_one_huge_cost_ends():
    document = json.loads((INPUTS / "solver/one_huge_cost.json").read_text())
    result = solve(document, iterations=20_000, time_limit=120)
    assert result.stop_reason in ("optimal", "iterations")
    assert result.cost <= solve(document, algorithm="greedy").cost < max(document["costs"])


def test_the_search_for_a_cheaper_answer_obeys_a_cancel(monkeypatch):
    monkeypatch.setattr("worker.solver.questions.fullest.TIE_BREAK_WORK", 10**15)
    solving = Solving(read(HARD.document, budget=100, time_limit=3000).question, 3000)
    eventually(lambda: (news := solving.so_far()) and news.result.optimal)
    assert not solving.wait(0.3)
    solving.stop.request("cancelled")
    assert (solving.outcome().result.covered, solving.stuck) == (300, False)


@pytest.mark.parametrize(
    "question",
    [
        {"curve": 200},
        {"solutions": 1000},
        {"solutions": 50, "budget": 8},
        {"copies": 9, "demand": 7},
        {"minimize": ["size", "surplus"]},
    ],
    ids=str,
)
def test_every_kind_of_question_ends_at_its_time_limit(question):
    solving = Solving(read(DENSE.document, time_limit=0.3, **question).question, 60)
    result = solving.outcome().result
    assert (result.stop_reason, solving.stuck) == ("time_limit", False)
    copies = zip(result.cover, result.counts or [1] * len(result.cover), strict=True)
    given = Counter(element for s, count in copies for element in DENSE.sets[s] * count)
    covered = sum(times >= question.get("demand", 1) for times in given.values())
    assert covered == result.covered
    assert covered == 400 or (covered > 200 and result.cost <= question["budget"])

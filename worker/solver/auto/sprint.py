"""Local search straight after greedy, so that a caller with only milliseconds gets a good cover."""

from dataclasses import dataclass

from worker.solver.auto.space import Space
from worker.solver.auto.strategies.trial import Trial
from worker.solver.local_search.episode import EpisodeParams
from worker.solver.run import workload
from worker.solver.run.run import Run

ROW_WEIGHTING = EpisodeParams(candidates=0, base_weight=1)  # It did best on the suite `paper` within 25 ms.


@dataclass(frozen=True)
class SprintParams:
    largest_sweep: int = 2 * workload.SLICE  # On a larger problem the first milliseconds are over before it starts.
    step: int = workload.SLICE // 4  # About a millisecond, so that each gain is reported at once.
    patience: int = 2 * workload.SLICE  # Work without a gain. It delays a proof, so it is about what reductions take.
    most_work: int = 10 * workload.SLICE  # After this, the stages that it has put off gain more.


PARAMS = SprintParams()


def sprint(run: Run) -> None:
    """Run row weighting for a few milliseconds, if the problem is simple and of modest size."""
    space = Space(run)
    problem = run.problem
    space.prove_if_settled()
    if run.should_stop() or not problem.simple or workload.of_sweep(problem) > PARAMS.largest_sweep:
        return
    trial = Trial(space, ROW_WEIGHTING, run.best_sets)
    patience = min(PARAMS.patience, problem.entries * problem.sets)  # A tiny problem is soon proven.
    while trial.is_promising(patience) and trial.work < PARAMS.most_work and not run.should_stop():
        trial.step(run, min(patience, PARAMS.step))

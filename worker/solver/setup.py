"""What a question settles before any search: required, forbidden and free sets. And the way back from what is left."""

import numpy as np

from worker.solver.compiled.jit import NO_IDS, Ids
from worker.solver.config import Config
from worker.solver.construct.prune import prune
from worker.solver.goals import Cheapest, Fullest, Goal
from worker.solver.model.formulation import Formulation, hardened
from worker.solver.model.part import cut
from worker.solver.model.problem import Problem, cost_of, ids, mask_of
from worker.solver.model.sums import given_by, uncovered_by


class Setup:
    def __init__(self, formulation: Formulation, config: Config) -> None:
        self.formulation, self.config = formulation, config
        problem, pieces = formulation.problem, formulation.pieces
        self.spent = cost_of(problem, config.required)
        is_forbidden = mask_of(config.forbidden, problem.sets)
        self.allowed = ~(is_forbidden[pieces.origin] if pieces else is_forbidden)
        if config.budget is not None:
            self.allowed &= problem.cost <= config.budget * (1 + 1e-9) - self.spent

        # Where free sets can do no harm they are taken, and the unneeded ones leave again at the end.
        self.free = NO_IDS
        if not problem.limited and not config.solutions:
            self.free = ids(self.allowed & (problem.cost == 0) & ~mask_of(config.required, problem.sets))
        self.part = cut(problem, self.allowed, taken=np.concatenate([config.required, self.free]))

    def goal_for(self, problem: Problem, spent: float, lost: float) -> Goal:
        """For a part whose taken sets cost `spent`, and in which `lost` weight cannot be covered."""
        config = self.config
        if config.budget is not None:
            return Fullest(problem, config.budget, spent)
        may_not_cover_all = config.curve and self.formulation.problem.limited and not config.needs_share
        if may_not_cover_all:
            return Fullest(problem, float(problem.cost.sum()) * (1 + 1e-9))
        spare = 0.0 if config.need is None else self.formulation.spare_for(config.need) - lost
        return Cheapest(hardened(problem, spare), spare)

    def initial(self) -> Ids:
        pieces, initial = self.formulation.pieces, self.config.initial
        return self.part.project(pieces.of_sets(initial) if pieces else np.unique(initial))

    def lift(self, sets: Ids) -> Ids:
        """A selection in the part as the client's sets, in order, with each once for each copy."""
        problem, pieces, config = self.formulation.problem, self.formulation.pieces, self.config
        kept, droppable = np.concatenate([config.required, self.part.set_ids[sets]]), self.free
        if pieces:  # A piece that is needed may still have a copy too many.
            kept, droppable = config.required, pieces.as_sets(np.concatenate([self.part.set_ids[sets], self.free]))
        if not len(droppable):
            return np.sort(kept)
        slack = 0.0
        if config.need is not None and not config.curve:
            slack = self.formulation.spare_for(config.need) - uncovered_by(problem, np.concatenate([kept, droppable]))
        return np.sort(np.concatenate([kept, prune(problem, droppable, slack, kept)]))

    def identity(self, sets: Ids) -> bytes | None:
        """The same for all pieces that add up to the same counts. None if a copy can be dropped."""
        lifted, pieces = self.lift(sets), self.formulation.pieces
        if pieces and len(lifted) < pieces.size[self.part.lift(sets)].sum():
            return None
        return lifted.tobytes()

    def covered_weight(self, uncovered: float) -> float:
        """In the client's units, if this much of the part stays uncovered."""
        return (self.formulation.total_weight - self.part.lost - uncovered) / self.formulation.weight_scale

    def covered_elements(self, sets: Ids) -> int:
        given = given_by(self.formulation.problem, self.part.lift(sets))
        return int((given[: self.formulation.elements] >= self.formulation.demands).sum())

    def covers_something(self) -> bool:
        """Whether the sets that are taken already do."""
        problem = self.part.problem
        return self.covered_weight(float(problem.weight[problem.optional].sum())) > 0

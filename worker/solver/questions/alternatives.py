"""The best few answers. The tree proves the list on small problems, and regions fill it on large ones."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from worker.solver.auto.pipeline import prepare, share_work
from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import Space
from worker.solver.auto.strategies.proving import branch_and_bound, raising_the_bound
from worker.solver.model.copies import Cover
from worker.solver.model.part import cut
from worker.solver.model.regions import outside_region
from worker.solver.questions.kind import BestCover, Kind
from worker.solver.questions.question import Answer, Claim
from worker.solver.run import workload
from worker.solver.run.goals import Selection, Several
from worker.solver.run.run import Run
from worker.solver.wave.tree import PROOF, Tree


@dataclass(frozen=True)
class ListingParams:
    best_share: float = 0.55  # Of the horizon, for the best answer first: the others are found around it.
    region_work: int = 2 * workload.SLICE  # Little, as many small regions give more alternatives than a few large.
    region_growth: float = 1.1  # Slow, since the ways to rebuild a region multiply with each set in it.
    neighbours_share: float = 1.0  # These three are base shares. The tree gets most, as only it can end the job.
    tree_share: float = 1.5
    relaxation_share: float = 0.1


PARAMS = ListingParams()


class Alternatives(Kind):
    def __init__(self, best: BestCover, count: int, on_listed: Callable[[Cover], object]) -> None:
        self.best = best
        self.count = count
        self._on_listed = on_listed
        self._goal: Several | None = None  # Once the best answer is found.

    @property
    def revision(self) -> object:
        return self.best.revision, self._goal and id(self._goal.listed)

    def search(self) -> str:
        best = self.best
        run = self.best.run
        best.search_for_a_while(PARAMS.best_share)
        if not run.goal.best:
            return run.reason or "completed"
        best.finish()

        goal = self._list(self._listed())
        ending = replace(run.ending, is_enough=lambda _: self._is_enough(goal))
        listing = Run(goal, run.stop, run.random, ending, observer=best.offer)
        listing.work = run.work
        space = prepare(listing, best.plan)
        strategies = {
            "neighbours": (_neighbours(space, goal), PARAMS.neighbours_share),
            "branch-and-bound": (branch_and_bound(space), PARAMS.tree_share),
            "relaxation": (raising_the_bound(space), PARAMS.relaxation_share),
        }
        share_work(space, strategies, best.plan)
        if goal.proven:
            run.goal.prove()
        return listing.reason or "completed"

    def so_far(self, is_final: bool = False) -> Answer:
        goal = self._goal
        is_complete = bool(goal and goal.proven)  # Read first: the list that it speaks of no longer changes.
        answer = self.best.so_far()
        kept = self.best.kept
        if goal:
            entries = goal.listed
        else:
            entries = []
        if not (answer.best and kept):
            return answer
        covers = [entry.cover for entry in entries]
        first = answer.best
        if goal and entries and goal.rank(entries[0].selection) <= goal.rank(kept.selection):
            first = self.best.claim(entries[0].selection)
        else:
            covers = [first.cover, *covers][: self.count]
        return answer._replace(best=first, listed=[Claim(cover) for cover in covers], is_list_complete=is_complete)

    def resume(self, earlier: Answer) -> None:
        self.best.resume(earlier)
        self._list(self._listed() + [self.best.setup.selection_of(claim.cover) for claim in earlier.listed])
        if earlier.is_list_complete and self._goal:
            self._goal.prove()

    def _is_enough(self, goal: Several) -> str | None:
        """A list that is not full yet goes on, however close its best answer is."""
        if goal.last is None:
            return None
        return self.best.is_enough(self.best.run.goal)

    def _listed(self) -> list[Selection]:
        if self._goal is None:
            return []
        return [entry.selection for entry in self._goal.listed]

    def _list(self, known: list[Selection]) -> Several:
        """A goal that starts with the best answer and with these."""
        assert self.best.kept
        goal = self.best.listing_goal().begin(self.count, self._cover_to_list)
        for selection in (*known, self.best.kept.selection):
            goal.take(selection)
        if self._goal and self._goal.proven:
            goal.prove()
        self._goal = goal
        return goal

    def _cover_to_list(self, selection: Selection) -> Cover | None:
        """None if a copy can be dropped. The tree comes to the cover without it in its own turn."""
        setup = self.best.setup
        cover = setup.cover_of(selection, self.best.run.goal)
        pieces = setup.formulation.pieces
        if pieces and cover.counts.sum() < pieces.size[setup.part.lift(selection.sets)].sum():
            return None
        self._on_listed(cover)
        return cover


def _neighbours(space: Space, goal: Several) -> Strategy:
    """All ways to rebuild one region of a listed answer. Regions grow while the tree finishes them."""
    run = space.run
    size = 1.0
    growth = PARAMS.region_growth
    while goal.listed:
        part = space.part
        entry = goal.listed[int(len(goal.listed) * run.random.random() ** 2)]
        sets = part.project(entry.selection.sets)
        rest = cut(part.problem, taken=outside_region(part.problem, sets, round(size), run.random))
        run.work += 2 * workload.of_sweep(part.problem)
        tree = Tree(run, part.narrow(rest), space.duals.within(rest), PROOF, "neighbours")
        for _ in tree.slices():
            yield Slice()
            if tree.work > PARAMS.region_work:
                break
        if tree.is_exhausted:
            size = min(size * growth, len(sets) + 1)
        else:
            size = max(1, size / growth**2)
        yield Slice()

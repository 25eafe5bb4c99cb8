"""WFC with hill climbing on any question: short searches from the start, each with the climb's next exponent."""

from dataclasses import dataclass
from itertools import count

from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import Space
from worker.solver.paper.hill_climb import Climb, Climber
from worker.solver.wave.tree import Style, Tree

GUIDED_CLIMB = Climb(conflict_exponent=1.0, entropy_exponent=1.0)  # Usage and options start with an equal say.


@dataclass(frozen=True)
class RestartParams:
    steps: tuple[int, ...] = (120, 250, 56)  # Of the relaxation in each node, by turns. None is best on all of `tight`.
    noise: float = 0.3  # Enough that two restarts differ, and too little to overrule the relaxation.
    first_dead_ends: int = 20  # Few, because an early wrong choice is cheaper to redo than to undo.
    growth: float = 1.15  # Of that number, so that in the end one restart is a whole proof.
    first_core: int = 12  # Sets for each element. It doubles while the core gives no answer.


PARAMS = RestartParams()


def restarts(space: Space, climb: Climb, passes: float = float("inf")) -> Strategy:
    """Run short searches from the start, at least `passes` of them, and on for as long as there is no answer."""
    run = space.run
    climber = Climber(climb)
    core = PARAMS.first_core
    for attempt in count():
        if attempt >= passes and run.goal.best:
            return
        if attempt:
            noise = PARAMS.noise
        else:
            noise = 0.0
        steps = PARAMS.steps[attempt % len(PARAMS.steps)]
        style = Style(steps, False, climb.conflict_exponent, float(climber.exponent), noise)
        part, duals = space.core(core)
        is_whole = part is space.part
        tree = Tree(run, part, duals, style, "wfc-hc")
        for _ in tree.slices():
            yield Slice()
            if tree.dead_ends > PARAMS.first_dead_ends * PARAMS.growth**attempt:
                break
        climber.learn(tree.fewest_unmet)
        if tree.is_exhausted and is_whole:
            run.goal.prove()
            return
        if tree.is_exhausted or not run.goal.best:
            core *= 2
        yield Slice()

"""WFC with hill climbing on any question: short searches from the start, each with the climb's next exponent."""

from itertools import count

from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import Space
from worker.solver.paper.hill_climb import Climb, Climber
from worker.solver.wave.search import Search, Style

GUIDED_CLIMB = Climb(conflict_exponent=1.0, entropy_exponent=1.0)
STEPS = (120, 250, 56)  # Of the relaxation in each node, by turns.
NOISE = 0.3
FIRST_DEAD_ENDS, GROWTH = 20, 1.15
FIRST_CORE = 12
FEWEST_OPTIONS_FIRST = Style(steps=0, entropy_exponent=30.0, noise=NOISE)  # As Knuth's Algorithm X.


def restarts(space: Space, climb: Climb, passes: float = float("inf")) -> Strategy:
    run, climber, core = space.run, Climber(climb), FIRST_CORE
    for attempt in count():
        if attempt >= passes and run.goal.best:
            return
        noise = NOISE if attempt else 0.0
        style = Style(STEPS[attempt % len(STEPS)], False, climb.conflict_exponent, float(climber.exponent), noise)
        part, prices = space.core(core)
        is_whole = part is space.part
        search = Search(run, part, prices, style, "wfc-hc")
        for _ in search.slices():
            yield Slice()
            if search.dead_ends > FIRST_DEAD_ENDS * GROWTH**attempt:
                break
        climber.learn(search.fewest_unmet)
        if search.is_exhausted and is_whole:
            run.goal.prove()
            return
        if search.is_exhausted or not run.goal.best:
            core *= 2
        yield Slice()


def fewest_options_first(space: Space) -> Strategy:
    """Until there is an answer. In a puzzle the relaxation says little, and quick nodes are worth more."""
    if space.goal.best:
        return
    search = Search(space.run, space.part, space.prices, FEWEST_OPTIONS_FIRST, "wfc")
    for _ in search.slices():
        yield Slice()
        if space.goal.best:
            return
    space.goal.prove()

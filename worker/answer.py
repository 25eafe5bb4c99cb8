"""Answer one question. The worker, the quick lane and the command line all do it here."""

import gc
import math
import time
from collections.abc import Callable
from typing import NamedTuple

from service.errors import NO_COVER_IN_TIME, DeadlinePassed
from service.model.outcome import Outcome
from service.model.question import CheckedQuestion
from worker.solving import Solving, answer_at_once

SHORTEST_PAUSE_SECONDS = 0.005
LARGE_ENTRIES = 100_000  # The search of such a question holds megabytes, and takes longer than a collection.


class Timing(NamedTuple):
    """Moments are by `perf_counter`."""

    started: float  # Earlier attempts included.
    longest: float  # The most seconds that a question without a time limit gets.
    pause: float  # Between two calls of `on_progress`.
    deadline: float = math.inf


def answer_if_small(question: CheckedQuestion, seconds: float = math.inf) -> Outcome | None:
    """Return what the search for small questions finds. Unless that `is_final`, the question needs `answer`."""
    outcome = answer_at_once(question, seconds)
    return outcome and shown(outcome, question)


def answer(
    question: CheckedQuestion, timing: Timing, on_progress: Callable[[Solving], None], earlier: Outcome | None = None
) -> Outcome | None:
    """Return the verified answer, or raise why there is none. Return None if it was stopped without one.

    While the search runs in another thread, `on_progress` is called now and then. It may look at it, and stop it.
    `earlier` is what an earlier attempt has shown.
    """
    start = answer_at_once(question, timing.deadline - time.perf_counter())
    if start and start.is_final:
        return shown(start, question)
    if earlier:
        earlier = earlier.as_solved(question.positions)
    if len(question.instance.set_elements) > LARGE_ENTRIES:
        gc.collect()  # Earlier searches hold their arrays in cycles, and the collector counts objects, not bytes.
    solving = Solving(question, timing.longest, timing.started, earlier, start, timing.deadline)
    try:
        while not solving.wait(min(timing.pause, max(timing.deadline - time.perf_counter(), SHORTEST_PAUSE_SECONDS))):
            on_progress(solving)
            if time.perf_counter() >= timing.deadline:
                solving.stop.request("deadline")
    except Exception:
        solving.stop.request("cancelled")
        solving.wait()
        raise

    reason = solving.stop.reason
    if reason in ("dropped", "shutdown") or (reason == "cancelled" and not solving.has_cover):
        return None
    if reason == "deadline" and not solving.has_cover:
        raise DeadlinePassed(NO_COVER_IN_TIME)
    return shown(solving.outcome(), question)


def shown(outcome: Outcome, question: CheckedQuestion) -> Outcome:
    return outcome.as_shown(question, question.positions)

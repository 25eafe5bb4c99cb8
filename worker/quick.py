"""The quick lane: while every worker is busy, try each small job for a moment, and leave the rest in the queue.

A try is the job's ordinary run, thrown away unless it ends by itself. So a seed gives the same cover by either way.
"""

import logging
import time
from contextlib import suppress

from service.errors import Invalid
from service.model.question import ask
from service.store.attempts import Attempt, claim
from service.store.connection import StoreError
from service.store.consumer import current_ticket
from worker.solving import Solving
from worker.task import leave_if_stuck, shift

log = logging.getLogger("setcover.worker")

PROCESSOR_SECONDS = 0.075  # Busy workers slow a try down, so it is given processor time...
LONGEST_SECONDS = 0.2  # ...which does not count that of HiGHS.
CHECK_SECONDS = 0.005


def try_job() -> bool:
    """Returns whether there was a job."""
    with suppress(StoreError):
        if attempt := claim(shift.get().store, current_ticket(), quickly=True):
            with suppress(Exception):  # A worker will meet the same fault, and report it.
                _try(attempt)
            return True
    return False


def _try(attempt: Attempt) -> None:
    started, processor = time.perf_counter(), time.process_time()
    if not (assignment := attempt.load()):
        return
    solving = Solving(ask(assignment.instance, assignment.options), attempt.store.settings.max_time_limit, started)
    while not solving.wait(CHECK_SECONDS):
        if time.process_time() > processor + PROCESSOR_SECONDS or time.perf_counter() > started + LONGEST_SECONDS:
            solving.stop.request("dropped")
    leave_if_stuck(solving)
    if solving.stop.reason != "dropped":
        try:
            ended = attempt.succeed(solving.outcome(), solving.elapsed_ms)
        except Invalid as refusal:
            ended = attempt.fail(refusal.problem, solving.elapsed_ms)
        if ended:
            log.info("job ended in the quick lane", extra={"job_id": attempt.job_id, "ms": solving.elapsed_ms})

"""A call from outside to end a job."""

import time

import numpy as np

from worker.solver.compiled.jit import Flag


class Stop:
    """A flag that kernels poll, and why and when it was raised. Any thread may raise it."""

    def __init__(self) -> None:
        self.flag: Flag = np.zeros(1, np.uint8)
        self.reason: str | None = None
        self.requested_at = np.inf
        self.is_urgent = False  # Whether anyone but the clock has asked.

    def request(self, reason: str) -> None:
        self.requested_at = min(self.requested_at, time.perf_counter())
        self.reason = self.reason or reason
        self.is_urgent |= reason != "time_limit"
        self.flag[0] = 1

"""The quick lane's RQ task. Stored tickets name it."""

from worker.task import solve_job


def try_job() -> bool:
    return solve_job(quickly=True)

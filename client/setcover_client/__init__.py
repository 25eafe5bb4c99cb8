"""A client for a setcover service. The names in `__all__` are public, and keep working in later releases."""

from setcover_client._client import Client, Instance, Job
from setcover_client._errors import DoubtWarning, NoAnswer, Refused, SetCoverError, Unavailable
from setcover_client._results import Choice, Result, Shortfall, Solution

__version__ = "1.2.0"
__all__ = [
    "Choice",
    "Client",
    "DoubtWarning",
    "Instance",
    "Job",
    "NoAnswer",
    "Refused",
    "Result",
    "SetCoverError",
    "Shortfall",
    "Solution",
    "Unavailable",
]

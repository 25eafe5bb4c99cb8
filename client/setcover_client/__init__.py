"""A client for a setcover service. The names in `__all__` are public, and keep working in later releases."""

from setcover_client._async_client import AsyncClient
from setcover_client._blocking import Client, Instance, Job
from setcover_client._errors import Conflict, DoubtWarning, NoAnswer, Refused, SetCoverError, Unavailable
from setcover_client._instances import AsyncInstance, Document
from setcover_client._jobs import AsyncJob
from setcover_client._json import NULL
from setcover_client._results import AllocationRow, Choice, Doubt, Objective, Result, Shortfall, Solution

__version__ = "2.0.0"
__all__ = [
    "NULL",
    "AllocationRow",
    "AsyncClient",
    "AsyncInstance",
    "AsyncJob",
    "Choice",
    "Client",
    "Conflict",
    "Document",
    "Doubt",
    "DoubtWarning",
    "Instance",
    "Job",
    "NoAnswer",
    "Objective",
    "Refused",
    "Result",
    "SetCoverError",
    "Shortfall",
    "Solution",
    "Unavailable",
]

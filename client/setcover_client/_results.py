"""What comes back, with names in the types that went in."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, fields
from typing import Any

from setcover_client._frames import select

Restore = Callable[[Any], Hashable]


@dataclass(frozen=True)
class Choice:
    """Another reading of a file. Pass `**choice.options` to get it."""

    label: str
    options: dict[str, Any]


@dataclass(frozen=True)
class Shortfall:
    """A demand that all allowed sets together cannot meet."""

    element: Any
    demand: float
    available: float


@dataclass(frozen=True)
class Solution:
    """One of `Result.solutions`, or a point of `Result.curve`."""

    cover: list[Any]
    size: int
    cost: float
    covered: int
    covered_weight: float | None
    optimal: bool | None
    counts: list[int] | None = field(default=None, kw_only=True)
    share: float | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class Result(Solution):
    """The fields of the service's result. `job` is the whole job as the service sent it."""

    uncovered: list[Any]
    lower_bound: float | None
    covered_bound: int | None
    covered_weight_bound: float | None
    gap: float | None
    stop_reason: str | None
    solutions: list[Solution] | None
    solutions_proven: bool | None
    curve: list[Solution] | None
    history: list[dict[str, Any]] = field(repr=False)
    job: dict[str, Any] = field(repr=False)
    positions: list[int] | None = field(default=None, kw_only=True, repr=False)
    shortfalls: list[Shortfall] | None = field(default=None, kw_only=True)

    @property
    def reading(self) -> dict[str, Any]:
        """Options that read a file as this one was read. Pass `**result.reading` with the next export."""
        return dict(self.job["instance"].get("reading") or {})

    def select(self, frame: Any) -> Any:
        """Of the frame that was sent, the rows of the chosen sets. Where sets are columns, their columns."""
        return select(frame, self.job)


def choices_in(document: dict[str, Any]) -> list[Choice]:
    return [Choice(choice["label"], choice["options"]) for choice in document.get("choices") or []]


def shortfalls_in(document: dict[str, Any], as_element: Restore) -> list[Shortfall] | None:
    if (entries := document.get("shortfalls")) is None:
        return None
    return [Shortfall(as_element(each["element"]), each["demand"], each["available"]) for each in entries]


def result_of(job: dict[str, Any], as_set: Restore, as_element: Restore) -> Result | None:
    if not (result := job["result"]):
        return None

    def values(kind: type, document: dict[str, Any]) -> dict[str, Any]:
        found = {each.name: document.get(each.name) for each in fields(kind)}
        return found | {"cover": [as_set(name) for name in document["cover"]]}

    lists = {
        name: [Solution(**values(Solution, entry)) for entry in result[name]]
        for name in ("solutions", "curve")
        if result.get(name) is not None
    }
    own: dict[str, Any] = {**lists, "uncovered": [*map(as_element, result["uncovered"])], "job": job}
    own["shortfalls"] = shortfalls_in(result, as_element)
    return Result(**values(Result, result) | own)

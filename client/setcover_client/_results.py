"""What comes back, with names in the types that went in."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from setcover_client._frames import select
from setcover_client._names import Naming


@dataclass(frozen=True)
class Choice:
    """Another reading of a file. Pass `**choice.options` to get it."""

    label: str
    options: dict[str, Any]

    def __str__(self) -> str:
        keywords = ", ".join(f"{name}={value!r}" for name, value in self.options.items())
        return f"{self.label} Pass {keywords}"


@dataclass(frozen=True)
class Doubt:
    """A point on which a file can be read in several ways. One of `choices` settles it."""

    detail: str
    choices: list[Choice]
    place: dict[str, Any] | None = None


@dataclass(frozen=True)
class Shortfall:
    """A demand that all allowed sets together cannot meet; or in a `Conflict`, more than one `set` has left."""

    element: Any
    demand: float
    available: float
    set: Any = None


@dataclass(frozen=True)
class Objective:
    """One objective of `minimize`. It is proven when `bound` equals `value`."""

    name: str
    value: float
    bound: float | None


@dataclass(frozen=True)
class AllocationRow:
    """What one chosen set gives one element."""

    set: Any
    element: Any
    amount: float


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
    covered_as_asked: int | None = field(default=None, kw_only=True)
    share_as_asked: float | None = field(default=None, kw_only=True)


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
    objectives: list[Objective] | None = field(default=None, kw_only=True)
    extras: list[Any] | None = field(default=None, kw_only=True)
    allocation: list[AllocationRow] | None = field(default=None, kw_only=True)

    @property
    def reading(self) -> dict[str, Any]:
        """Options that read a file as this one was read. Pass `**result.reading` with the next export."""
        return dict(self.job["instance"].get("reading") or {})

    @property
    def doubts(self) -> list[Doubt]:
        """Where the input was read on a guess, which takes `strict=False`."""
        if self.job.get("batch"):
            return doubts_in(self.job)
        return doubts_in(self.job["instance"])

    @property
    def instance_version(self) -> int | None:
        """The version of the kept instance that gave this answer."""
        return self.job.get("instance_version")

    @property
    def deduction(self) -> dict[Any, dict[Any, float]]:
        """The allocation negated. `instance.update(add=result.deduction)` takes it out of the stock."""
        if self.allocation is None:
            raise ValueError("The result has no allocation. Ask with allocate=True.")
        amounts: dict[Any, dict[Any, float]] = {}
        for row in self.allocation:
            amounts.setdefault(row.set, {})[row.element] = -row.amount
        return amounts

    def select(self, frame: Any) -> Any:
        """Return the chosen sets' rows of the frame that was sent. Where sets are columns, their columns."""
        return select(frame, self.job)


SOLUTION_FIELDS = [each.name for each in fields(Solution)]
RESULT_FIELDS = [each.name for each in fields(Result)]


def choices_in(document: Mapping[str, Any]) -> list[Choice]:
    return [Choice(choice["label"], choice["options"]) for choice in document.get("choices") or []]


def doubts_in(document: Mapping[str, Any]) -> list[Doubt]:
    return [Doubt(doubt["detail"], choices_in(doubt), doubt.get("place")) for doubt in document.get("doubts") or []]


def shortfall_of(entry: Mapping[str, Any], naming: Naming) -> Shortfall:
    element = naming.elements.restore(entry["element"])
    return Shortfall(element, entry["demand"], entry["available"], naming.sets.restore(entry.get("set")))


def result_of(job: dict[str, Any], naming: Naming) -> Result | None:
    """Return the job's result, if it has one."""
    result = job["result"]
    if not result:
        return None

    values = {name: result.get(name) for name in RESULT_FIELDS}
    values["job"] = job
    for name, read_item in _ITEM_READERS.items():
        if values[name]:
            values[name] = [read_item(item, naming) for item in values[name]]
    return Result(**values)


def _set_of(name: Any, naming: Naming) -> Any:
    return naming.sets.restore(name)


def _element_of(name: Any, naming: Naming) -> Any:
    return naming.elements.restore(name)


def _solution_of(entry: dict[str, Any], naming: Naming) -> Solution:
    values: dict[str, Any] = {name: entry.get(name) for name in SOLUTION_FIELDS}
    values["cover"] = [naming.sets.restore(name) for name in entry["cover"]]
    return Solution(**values)


def _objective_of(entry: dict[str, Any], _: Naming) -> Objective:
    return Objective(entry["name"], entry["value"], entry["bound"])


def _allocation_row_of(entry: dict[str, Any], naming: Naming) -> AllocationRow:
    return AllocationRow(naming.sets.restore(entry["set"]), naming.elements.restore(entry["element"]), entry["amount"])


_ITEM_READERS = {
    "cover": _set_of,
    "uncovered": _element_of,
    "extras": _element_of,
    "solutions": _solution_of,
    "curve": _solution_of,
    "shortfalls": shortfall_of,
    "objectives": _objective_of,
    "allocation": _allocation_row_of,
}

"""Everything that a client can ask for. Query parameters, form fields and flags are all made from this model."""

import json
from typing import Annotated, Any, Literal, Self, get_origin

from pydantic import Field, model_validator

from service.schemas.reading import Reading
from service.schemas.types import LARGEST_COST, LARGEST_TOTAL, Name, Number, Whole

Algorithm = Literal["auto", "wfc", "wfc-hc", "wfc-hc-tabu", "tabu", "greedy", "big-greedy", "exact"]
Objective = Literal["cost", "size", "extras", "surplus", "shortfall"]

LONGEST_NAME = 255
CLIMBERS = ("auto", "wfc-hc", "wfc-hc-tabu")
PROVERS = ("auto", "exact")
GENERAL = (*PROVERS, "wfc", "wfc-hc")  # These take demands, amounts, groups, limits and copies.
PARTIAL_COVERERS = (*GENERAL, "greedy")
HONOURED_BY = {
    "conflict_exponent": ("wfc", *CLIMBERS),
    "entropy_exponent": ("wfc", *CLIMBERS),
    "temperature": CLIMBERS,
    "cooling": CLIMBERS,
    "step_size": ("big-greedy",),
    "tabu_length": ("tabu", "wfc-hc-tabu"),
    "min_coverage": PARTIAL_COVERERS,
    "budget": PARTIAL_COVERERS,
    "max_sets": GENERAL,
    "max_gap": PROVERS,
    "solutions": PROVERS,
    "curve": PROVERS,
}
BATCH_OPTIONS = ("deadline", "ttl", "webhook")  # A question of a batch has none of its own.
ONLY_FOR_COST = ("solutions", "curve", "min_coverage", "target_cost")
EXCLUSIVE = (
    ("budget", "min_coverage"),
    ("budget", "target_cost"),
    ("curve", "solutions"),
    ("curve", "target_cost"),
    ("solutions", "target_cost"),
)


def _rule(description: str) -> Any:
    """Describe a list that adds to a kept instance's. Null never reaches the model: see model/given.py."""

    def allow_null(schema: dict[str, Any]) -> None:
        schema["anyOf"] = [{"type": schema.pop("type"), "items": schema.pop("items")}, {"type": "null"}]

    more = "They add to a kept instance's, which only null lifts."
    return Field(default_factory=list, description=f"{description} {more}", json_schema_extra=allow_null)


class Options(Reading):
    """How to read the file, what to ask, and how to solve it."""

    instance: str | None = Field(
        None, min_length=1, description="A kept instance's id or name. Send changes, or no file."
    )
    name: str | None = Field(None, max_length=LONGEST_NAME, description="A label. By default the file's name.")
    algorithm: Algorithm = Field("auto", description="`auto` is the best choice; the others are for comparison.")
    time_limit: Number | None = Field(
        None, gt=0, description="Seconds of solving. Without it, `auto` stops when it stalls, after 10 s at most."
    )
    deadline: Number | None = Field(
        None, gt=0, le=10**9, description="Seconds from acceptance to the end of the job, waiting included."
    )
    ttl: Whole | None = Field(None, ge=1, description="Seconds that the ended job, or the unused instance, is kept.")
    iterations: Whole | None = Field(None, ge=0, le=10**12, description="A limit on work that repeats exactly.")
    seed: Whole = Field(0, ge=0, lt=2**63, description="Seeds every random choice.")
    threads: Whole = Field(1, ge=1, le=1024, description="Threads that `auto` searches with.")
    target_cost: Number | None = Field(None, ge=0, description="Stop at a cover this cheap.")
    max_gap: Number | None = Field(None, ge=0, le=1, description="Stop once `gap` is at most this, such as 0.02.")
    minimize: list[Objective] = Field(
        default_factory=list, description="What to minimize, the most important first. Default: `cost`."
    )
    allocate: bool = Field(False, description="Say in `allocation` which set gives how much of which element.")
    unicost: bool = Field(False, description="Ignore costs: find the fewest sets.")
    prune: bool = Field(True, description="Drop redundant sets. False gives the paper's algorithms as printed.")
    required: list[Name] = _rule("Sets that must be in the cover.")
    forbidden: list[Name] = _rule("Sets that must not be in the cover.")
    initial: list[Name] = Field(default_factory=list, description="A cover to start from. It may be partial or stale.")
    skip_uncoverable: bool = Field(False, description="Cover what can be covered, and list the rest.")
    cap_demands: bool = Field(False, description="Lower a demand that cannot be met to what the sets can give.")
    min_coverage: Number | None = Field(
        None, ge=0, le=1, description="Cover at least this fraction of the elements, or of their weight."
    )
    budget: Number | None = Field(
        None,
        ge=0,
        le=LARGEST_TOTAL,
        description="Cover most elements for at most this cost. With `minimize`, only a cap.",
    )
    demand: Number | None = Field(None, ge=0, le=LARGEST_COST, description="What each element needs. Default 1.")
    max_sets: Whole | None = Field(None, ge=0, le=10**9, description="At most this many sets, required ones included.")
    copies: Annotated[Whole, Field(ge=0, le=10**9)] | Literal["any"] | None = Field(
        None, description="How often each set may be chosen: a whole number, or `any`. Default 1."
    )
    disjoint: bool = Field(False, description="No element may get more than its demand.")
    solutions: Whole | None = Field(None, ge=1, le=1000, description="List up to this many answers, the best first.")
    curve: Whole | None = Field(None, ge=2, le=200, description="List up to this many points of coverage against cost.")
    conflict_exponent: Number | None = Field(None, ge=0.01, le=100, description="The paper's c.")
    entropy_exponent: Number | None = Field(None, ge=0, le=100, description="The paper's starting exp.")
    temperature: Number | None = Field(None, ge=0, le=1, description="The paper's T: the first relative step of exp.")
    cooling: Number | None = Field(None, gt=0, le=1, description="What T is multiplied by after each pass.")
    step_size: Whole | None = Field(None, ge=1, le=10**9, description="The paper's p: sets per step of big-greedy.")
    tabu_length: Whole | None = Field(None, ge=0, le=10**9, description="The paper's t: steps that a move stays tabu.")
    webhook: str | None = Field(None, max_length=2000, description="A URL to tell when the job ends.")

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        for option, algorithms in HONOURED_BY.items():
            if getattr(self, option) is not None and self.algorithm not in algorithms:
                raise ValueError(f"{option} does not apply to {self.algorithm}, only to {', '.join(algorithms)}")
        for one, other in EXCLUSIVE:
            if getattr(self, one) is not None and getattr(self, other) is not None:
                raise ValueError(f"{one} and {other} ask different questions: give one of them")
        if self.threads > 1 and self.algorithm not in PROVERS:
            raise ValueError(f"threads does not apply to {self.algorithm}, only to {', '.join(PROVERS)}")
        return self

    @model_validator(mode="after")
    def _objectives_fit(self) -> Self:
        if len(set(self.minimize)) < len(self.minimize):
            raise ValueError("minimize names an objective twice")
        if "shortfall" in self.minimize[1:]:
            raise ValueError("shortfall can only stand first in minimize")
        if not self.is_ranked:
            return self
        subject = f"minimize={','.join(self.minimize)}"
        for option in ONLY_FOR_COST:
            if getattr(self, option) is not None:
                raise ValueError(f"{subject} and {option} ask different questions: give one of them")
        if self.algorithm not in PROVERS:
            raise ValueError(f"{subject} does not apply to {self.algorithm}, only to {', '.join(PROVERS)}")
        return self

    @property
    def objectives(self) -> list[Objective]:
        return self.minimize or ["cost"]

    @property
    def is_ranked(self) -> bool:
        """Whether `minimize` asks for anything but the plain least cost."""
        if self.minimize == ["cost"]:
            return self.budget is not None
        return bool(self.minimize)

    @property
    def seeks_fullest(self) -> bool:
        """Whether the aim is to cover the most within `budget`. With `minimize`, that is only a cap."""
        return self.budget is not None and not self.minimize

    @property
    def may_leave_uncovered(self) -> bool:
        if self.seeks_fullest or "shortfall" in self.minimize:
            return True
        return self.min_coverage is not None or self.curve is not None

    def as_given(self) -> dict[str, Any]:
        """The options that the client named, and the two that every run has."""
        return self.model_dump(mode="json", include=self.model_fields_set | {"algorithm", "seed"}, exclude_none=True)

    def as_json(self) -> bytes:
        return json.dumps(self.as_given()).encode()


LIST_OPTIONS = frozenset(name for name, field in Options.model_fields.items() if get_origin(field.annotation) is list)

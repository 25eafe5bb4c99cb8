"""Everything that a client can ask for. Query parameters, form fields and flags are all made from this model."""

from typing import Any, Literal, Self, get_origin

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from service.schemas.types import LARGEST_COST, Name, Number, Whole

Algorithm = Literal["auto", "wfc", "wfc-hc", "wfc-hc-tabu", "tabu", "greedy", "big-greedy", "exact"]
Format = Literal["json", "orlib", "rail", "steiner", "hgr", "csv", "tsv", "xlsx"]
Layout = Literal["pairs", "lists", "matrix"]

CLIMBERS = ("auto", "wfc-hc", "wfc-hc-tabu")
PARTIAL_COVERERS = ("auto", "exact", "greedy")
HONOURED_BY = {
    "conflict_exponent": ("wfc", *CLIMBERS),
    "entropy_exponent": ("wfc", *CLIMBERS),
    "temperature": CLIMBERS,
    "cooling": CLIMBERS,
    "step_size": ("big-greedy",),
    "tabu_length": ("tabu", "wfc-hc-tabu"),
    "min_coverage": PARTIAL_COVERERS,
    "budget": PARTIAL_COVERERS,
}


class Reading(BaseModel):
    """How to read the file."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    format: Format | None = Field(None, description="The file's format. Detected when omitted.")
    layout: Layout | None = Field(None, description="Tables: the layout. Detected when omitted.")
    transpose: bool = Field(False, description="Tables: swap sets and elements.")
    header: bool | None = Field(None, description="Tables: whether the first row is a header.")
    sheet: str | None = Field(None, description="xlsx: the worksheet, by name or by number from 1.")
    set_column: str | None = Field(None, description="Tables: the column of sets, by header or by number from 1.")
    element_column: str | None = Field(None, description="Pairs and lists: the column of elements.")
    cost_column: str | None = Field(None, description="Tables: the column of costs, or `none`.")
    delimiter: str | None = Field(None, min_length=1, description="csv: the character between cells, or `tab`.")
    separator: str | None = Field(None, min_length=1, description="Lists: what stands between elements, or `space`.")
    decimal: Literal["point", "comma"] | None = Field(None, description="Tables: the decimal mark of the costs.")
    encoding: str | None = Field(None, description="The text encoding, such as `cp1251`. Detected when omitted.")

    @field_validator("sheet", "set_column", "element_column", "cost_column", mode="before")
    @classmethod
    def _number_as_text(cls, value: Any) -> Any:
        return str(value) if type(value) is int else value


class Options(Reading):
    """How to read the file, what to ask, and how to solve it."""

    algorithm: Algorithm = Field("auto", description="`auto` is the best choice; the others are for comparison.")
    time_limit: Number | None = Field(
        None, gt=0, description="Seconds of solving. Without it, `auto` stops when it stalls, after 10 s at most."
    )
    iterations: Whole | None = Field(None, ge=0, le=10**12, description="A limit on work that repeats exactly.")
    seed: Whole = Field(0, ge=0, lt=2**63, description="Seeds every random choice.")
    target_cost: Number | None = Field(None, ge=0, description="Stop at a cover this cheap.")
    unicost: bool = Field(False, description="Ignore costs: find the fewest sets.")
    prune: bool = Field(True, description="Drop redundant sets. False gives the paper's algorithms as printed.")
    required: list[Name] = Field([], description="Sets that must be in the cover.")
    forbidden: list[Name] = Field([], description="Sets that must not be in the cover.")
    initial: list[Name] = Field([], description="A cover to start from. It may be partial or stale.")
    skip_uncoverable: bool = Field(False, description="Cover what can be covered, and list the rest.")
    min_coverage: Number | None = Field(None, ge=0, le=1, description="Cover at least this fraction of the elements.")
    budget: Number | None = Field(None, ge=0, le=LARGEST_COST, description="Cover most elements for at most this cost.")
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
        for option in ("min_coverage", "target_cost"):
            if self.budget is not None and getattr(self, option) is not None:
                raise ValueError(f"budget and {option} ask different questions: give one of them")
        return self

    def as_given(self) -> dict[str, Any]:
        """The options that the client named, and the two that every run has."""
        return self.model_dump(mode="json", include=self.model_fields_set | {"algorithm", "seed"}, exclude_none=True)


LIST_OPTIONS = frozenset(name for name, field in Options.model_fields.items() if get_origin(field.annotation) is list)

"""The options that say how to read a file."""

import re
from typing import Annotated, Any, Literal, Self, get_origin

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from service.schemas.formats import Format
from service.schemas.types import Number, Whole

Layout = Literal["pairs", "lists", "matrix", "spread", "columns", "points"]

KM_PER_UNIT = {"km": 1.0, "ki": 1.0, "m": 0.001, "me": 0.001, "mi": 1.609344}  # By its first two letters.
_LENGTH = re.compile(r"\s*(\d{1,15}(?:\.\d+)?)\s*(km|kilomet(?:re|er)s?|m|met(?:re|er)s?|mi|miles?)\s*", re.IGNORECASE)


def _option(description: str, default: Any = None, **limits: Any) -> Any:
    if default == []:  # Pydantic would make a deep copy of it for each request.
        return Field(default_factory=list, description=description, **limits)
    return Field(default, description=description, **limits)


class Reading(BaseModel):
    """How to read the file."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    format: Format | None = _option("The file's format. Detected when omitted.")
    encoding: str | None = _option("The text encoding, such as `cp1251`. Detected when omitted.")
    guess: bool = _option("False reads a table just as the options say, and guesses nothing.", True)
    strict: bool = _option(
        "Refuse a file that leaves a doubt. False solves it on a guess, and reports the doubt.", True
    )
    transpose: bool = _option("Swap sets and elements.", False)
    problem: Literal["dominating-set", "vertex-cover", "tell-apart"] | None = _option(
        "What to cover in a graph; or `tell-apart`, for the fewest rows of a table that tell its columns apart."
    )
    radius: Annotated[Number, Field(ge=0)] | str | None = _option(
        "A set covers what is at most this far away. On the globe also with a unit: `25 km`, `6000m`, `10 mi`."
    )
    threshold: Number | None = _option("A set covers what scores at least this.")
    symmetric: bool | None = _option("A distance or a pair holds both ways, and each name covers itself.")
    fold_names: bool | None = _option("Names that differ only in case, spacing or a final period are one.")

    roles: list[str] = _option("Changes to the columns' roles, in order: `cost=Price`, `set=6-`, `swap`.", [])
    layout: Layout | None = _option("The table's layout.")
    set_column: str | None = _option("The column of sets, by header or by number from 1.")
    element_column: str | None = _option("The column of elements; `a+b` joins two.")
    element_columns: list[str] = _option(
        "Columns of elements: headers, numbers or ranges like `3-69`, `6-`, `Ash..` and `Ash..Yew`.", []
    )
    new_columns: bool | None = _option(
        "Columns that join `element_columns` later, and are like them, count too. "
        "Any other new column that could change the answer is asked about."
    )
    ignore_columns: list[str] = _option("Columns to leave out, likewise.", [])
    cost_column: str | None = _option("The column of the sets' costs, or `none`.")
    mark_column: str | None = _option("The column that says whether a row counts, or `none`.")
    amount_column: str | None = _option("The column of amounts, or `cells` for a matrix, or `none`.")
    distance_column: str | None = _option("The column of distances for `radius`, or of scores for `threshold`.")
    weight_column: str | None = _option("The column of the elements' weights, or `none`.")
    demand_column: str | None = _option("The column of the elements' demands, or `none`.")
    limit_column: str | None = _option("The column of the most that each element may get, or `none`.")
    copies_column: str | None = _option("The column of how often each set may be chosen, or `none`.")
    group_column: str | None = _option("The column of the sets' groups, or `none`.")
    group_limit: Whole | None = _option("The most sets of each such group. Default 1.", ge=0, le=10**9)
    status_column: str | None = _option("The column that calls a set required or forbidden, or `none`.")
    required_column: str | None = _option("The column that marks the required sets, or `none`.")
    forbidden_column: str | None = _option("The column that marks the forbidden sets, or `none`.")
    lat_column: str | None = _option("The column of latitudes.")
    lon_column: str | None = _option("The column of longitudes; that of the latitudes, if one cell has both.")
    x_column: str | None = _option("The column of x, on a plane.")
    y_column: str | None = _option("The column of y, on a plane.")
    row_names: bool | None = _option("Whether a column names the rows. If not, they go by number.")
    sets_name_column: str | None = _option("The column of names in the table `sets`.")
    elements_name_column: str | None = _option("The column of names in the table `elements`.")
    elements_lat_column: str | None = _option("The latitudes of the places to reach, in `elements`, or `none`.")
    elements_lon_column: str | None = _option("Their longitudes.")
    elements_x_column: str | None = _option("Their x, on a plane, or `none`.")
    elements_y_column: str | None = _option("Their y.")

    records: str | None = _option("The dotted path to the records within a JSON document, such as `data.depots`.")
    sheet: str | None = _option("The worksheet, by name or by number from 1.")
    sets_sheet: str | None = _option("The worksheet with a row for each set, in the file `sets` or else the main one.")
    elements_sheet: str | None = _option("Likewise for the elements.")
    header: bool | None = _option("Whether the first row is a header.")
    header_row: Whole | None = _option("The header's row, from 1, under any titles.", ge=1)
    skip_rows: list[Whole] = _option("The rows under the header that are not data; 0 for none.", [])
    skip_where: list[str] = _option("Rows to skip by what they hold: `Site=Unknown`, `Shop=Zed & Price=`.", [])
    sets_header_row: Whole | None = _option("`header_row` for the table of sets; 0 if it has no header.", ge=0)
    sets_skip_rows: list[Whole] = _option("`skip_rows` for the table of sets.", [])
    sets_skip_where: list[str] = _option("`skip_where` for the table of sets.", [])
    elements_header_row: Whole | None = _option("`header_row` for the table of elements; 0 for none.", ge=0)
    elements_skip_rows: list[Whole] = _option("`skip_rows` for the table of elements.", [])
    elements_skip_where: list[str] = _option("`skip_where` for the table of elements.", [])
    skip_incomplete: bool | None = _option(
        "A set without a cost is never chosen, and a row without a coordinate or a distance does not count."
    )
    missing_cost: Number | None = _option("The cost of a set that a table or a report has none for.", ge=0, le=1e100)
    duration_field: str | None = _option("The field with the durations in JSON timings, such as `call.duration`.")
    empty_amount: Number | None = _option("What an empty cell of `amount_column` counts as.", ge=0, le=1e100)
    negative_amount: Number | None = _option("What an amount below 0 counts as.", ge=0, le=1e100)
    repeated_items: Literal["once", "add"] | None = _option(
        "An element that a set lists several times counts `once`, or each time: they `add` up to its amount."
    )
    repeated_elements: Literal["once", "add"] | None = _option(
        "An element's demand or weight on several rows counts `once`, or they `add` up, as order lines do."
    )
    repeated_names: Literal["join", "apart"] | None = _option("For rows of lists or a matrix that have the same name.")
    fill_down: bool | None = _option("Whether an empty name repeats the one above it.")
    delimiter: str | None = _option("The character between cells, or `tab`.", min_length=1)
    separator: str | None = _option("What stands between the elements in a cell, or `space`.", min_length=1)
    decimal: Literal["point", "comma"] | None = _option("The decimal mark of the numbers.")
    yes_marks: list[str] = _option("The marks that mean yes; `*` is any text.", [])
    no_marks: list[str] = _option("Those that mean no; any other is then refused. By default, all others do.", [])
    missing: list[str] = _option("Texts that stand for an empty cell, such as `NA`.", [])

    @field_validator("*", mode="before")
    @classmethod
    def _as_people_write_it(cls, value: Any, about: Any) -> Any:
        """A column or a sheet may be a number, and a list of one may be the item alone."""
        name = about.field_name
        if name.endswith(("_column", "sheet")) and type(value) is int:
            return str(value)
        if name not in Reading.model_fields or get_origin(Reading.model_fields[name].annotation) is not list:
            return value
        if type(value) in (int, str):
            items = [value]
        else:
            items = value
        if not name.endswith("skip_rows") and isinstance(items, list):
            return [str(item) if type(item) is int else item for item in items]
        return items

    @field_validator("radius", mode="before")
    @classmethod
    def _number_or_length(cls, value: Any) -> Any:
        if not isinstance(value, str) or _LENGTH.fullmatch(value):
            return value
        try:
            return float(value)
        except ValueError:
            raise ValueError("expected a number, alone or with km, m or mi") from None

    @model_validator(mode="after")
    def _no_contradiction(self) -> Self:
        if self.radius is not None and self.threshold is not None:
            raise ValueError("radius and threshold are opposites: give one of them")
        if self.element_column and self.element_columns:
            raise ValueError("element_column and element_columns say the same: give one of them")
        return self

    @property
    def reach(self) -> float | None:
        """The radius as a number: in km, if it has a unit."""
        if isinstance(self.radius, str) and (length := _LENGTH.fullmatch(self.radius)):
            return float(length[1]) * KM_PER_UNIT[length[2][:2].lower()]
        if self.radius is None:
            return None
        return float(self.radius)

    @property
    def measures(self) -> bool:
        """Whether numbers decide what is covered, as distances or as scores."""
        return self.radius is not None or self.threshold is not None

"""Options as they are given in several places: with a kept instance, for a batch, in a body and in the query."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from service.errors import Invalid, validated
from service.model.patch import RULE_OPTIONS
from service.runtime.settings import Settings
from service.schemas.options import BATCH_OPTIONS, Options
from service.schemas.reading import Reading
from service.schemas.types import LARGEST_COST, plain_number

READING_OPTIONS = frozenset(Reading.model_fields) - {"strict"}


class Given(NamedTuple):
    """Options that are not checked yet."""

    values: dict[str, Any]
    lifted: frozenset[str] = frozenset()  # The rules that were null somewhere, which lifts a kept instance's.

    @classmethod
    def of(cls, *layers: Mapping[str, Any]) -> "Given":
        given = cls({})
        for layer in layers:
            given = given.overlaid(layer)
        return given

    def overlaid(self, more: Mapping[str, Any]) -> "Given":
        """Return these options with others that win over them. The lists of required and forbidden sets add up."""
        values = {**self.values, **more}
        lifted = self.lifted
        for rule in more.keys() & RULE_OPTIONS:
            earlier = self.values.get(rule, [])
            if more[rule] is None:
                lifted |= {rule}
            if more[rule] is None or not isinstance(earlier, list):  # The latter is a fault, which must show.
                values[rule] = earlier
            elif isinstance(more[rule], list):
                values[rule] = earlier + more[rule]
        return Given(values, lifted)

    def for_each_question(self) -> "Given":
        """Return those of a batch's options that hold for each of its questions."""
        values = {name: value for name, value in self.values.items() if name not in (*BATCH_OPTIONS, "name")}
        return Given(values, self.lifted)

    def under(self, more: "Given") -> "Given":
        joined = self.overlaid(more.values)
        return Given(joined.values, joined.lifted | more.lifted)


def checked_options(given: Mapping[str, Any], settings: Settings, is_to_be_kept: bool = False) -> Options:
    """Check options against their model and against the service's limits."""
    options = validated(Options, given)
    ttl = "instance_ttl" if is_to_be_kept and settings.instance_ttl else "result_ttl"
    for option, setting in (("time_limit", "max_time_limit"), ("threads", "max_threads"), ("ttl", ttl)):
        value = getattr(options, option) or 0
        limit = getattr(settings, setting)
        if value > limit:
            shown = plain_number(min(value, LARGEST_COST))
            unit = "" if option == "threads" else " seconds"
            raise Invalid(
                f"{shown} is above this service's limit of {plain_number(limit)}{unit}.",
                advice=f"Lower the option {option}, or raise SETCOVER_{setting.upper()}.",
                mend_with=[option],
            )
    return options


def options_on(kept: Mapping[str, Any], given: Given, settings: Settings, is_to_be_kept: bool = False) -> Options:
    """Return a request's options over those that came with its instance. The kept rules are in the catalogue."""
    inherited = {name: value for name, value in kept.items() if name not in RULE_OPTIONS}
    if not is_to_be_kept:
        inherited.pop("ttl", None)
    values = inherited | given.values
    for name in values.keys() & Options.model_fields.keys():
        if values[name] is None:  # Null gives any option its default again.
            del values[name]
    options = checked_options(values, settings, is_to_be_kept)
    for option in sorted(READING_OPTIONS & given.values.keys()):
        as_read = Reading.model_validate({option: kept[option]} if option in kept else {})
        if getattr(options, option) != getattr(as_read, option):
            raise Invalid(f"Option {option} says how to read a file, and a kept instance is read. Upload it again.")
    return options

"""Bytes to an Instance: find the format, let its module read the file, and add the side tables.

A format's module has `recognises(source, options)`. For a table, that is all, as tables/reader.py reads them all. Any
other also has `read(source, options)`, and `OPTIONS` if it takes reading options beyond the common ones.
"""

from collections.abc import Collection
from dataclasses import replace
from importlib import import_module
from typing import Any

from service.errors import Invalid, SetCoverError, choice, listing, quote, validated
from service.formats.checks import check_sizes
from service.formats.reshaping import made_symmetric, transposed
from service.formats.source import Source
from service.formats.tables import reader as tables
from service.formats.tables.grid.records import unread_fields
from service.formats.tables.mapping import SIDE_OPTIONS
from service.formats.tables.pinning import reading_of
from service.formats.tables.roles import with_roles_said
from service.formats.tables.view import Mapped
from service.model.instance import Instance
from service.schemas.formats import FORMATS
from service.schemas.options import Options
from service.schemas.reading import Reading

COMMON_OPTIONS = frozenset({"format", "encoding", "guess", "strict", "transpose", "symmetric"})


def read_instance(source: Source, options: Options) -> tuple[Instance, dict[str, Any]]:
    """Read a file. Return the instance, and the options that a JSON document carries."""
    source.forget_findings()
    form = _format_of(source, options)
    if options.records and form not in ("json", "records", "geojson"):
        raise Invalid(f"Option records does not apply to this file, which is {form}.")
    if FORMATS[form].startswith("tables."):
        instance = tables.read_table(source, options, form)
    else:
        instance = _read_other(source, options, form)
        options = source.with_own_options(options)
    sets = len(instance.set_names)
    elements = len(instance.element_names)
    check_sizes(source.settings, sets=sets, elements=elements, entries=len(instance.set_elements))
    if _needs_amounts(instance, options.demand or source.options.get("demand")):
        source.findings.data_doubts += source.findings.amount_doubts

    findings = source.findings
    form = instance.format or form
    reading = reading_of(findings, options, form)
    if options.records and (unread := unread_fields(source, options)):
        detail = f"These fields stand beside the records, and were not read: {listing(unread)}."
        findings.doubt(detail, [], choice("That is right.", **reading))
    doubts = findings.data_doubts
    for doubt in findings.data_doubts:
        if "skip_rows" not in doubt.choices[-1].options:  # Numbers of rows would not hold for the next file.
            reading |= doubt.choices[-1].options
    if options.guess:
        doubts = findings.doubts + doubts
    instance = replace(instance, format=form, notes=findings.notes + instance.notes, doubts=doubts, reading=reading)
    return instance, source.options


def _needs_amounts(instance: Instance, demand: float | None) -> bool:
    """Whether it matters how much of an element a set has, and not only that it has some."""
    has_demands = instance.demands is not None and bool((instance.demands > 1).any())
    return has_demands or demand not in (None, 0, 1) or instance.limits is not None


def without_roles(source: Source, given: dict[str, Any], needed: Collection[str]) -> dict[str, Any]:
    """Turn the option `roles` into plain ones. `needed` are those that reading takes."""

    def mapped_by(options: dict[str, Any]) -> Mapped:
        checked = validated(Options, {name: value for name, value in options.items() if name in needed})
        try:
            read_instance(source, checked)
        except SetCoverError:
            if not isinstance(source.findings.view, Mapped):
                raise
        if isinstance(source.findings.view, Mapped):
            return source.findings.view
        return Mapped(None)

    changes = validated(Reading, {"roles": given["roles"]}).roles
    return with_roles_said({name: value for name, value in given.items() if name != "roles"}, changes, mapped_by)


def load_formats() -> None:
    """Import every reader now, so that forked children share them."""
    for name in FORMATS:
        _module(name)


def _module(name: str) -> Any:
    return import_module(f"{__name__}.{FORMATS[name]}")


def _format_of(source: Source, options: Options) -> str:
    if options.format == "json" and _module("records").recognises(source, options):
        return "records"
    return options.format or next(name for name in FORMATS if _module(name).recognises(source, options))


def _read_other(source: Source, options: Options, form: str) -> Instance:
    module = _module(form)
    instance: Instance = module.read(source, options)
    claimed = source.options.get("format")
    if claimed not in (None, form):
        raise Invalid(f"Option format is {quote(claimed)}, but it stands in a file that is {form}.")
    options = source.with_own_options(options)

    applicable = COMMON_OPTIONS | getattr(module, "OPTIONS", set()) | (SIDE_OPTIONS if source.tables else set())
    for name, field in Reading.model_fields.items():
        if name not in applicable and getattr(options, name) != field.get_default(call_default_factory=True):
            raise Invalid(f"Option {name} does not apply to this file, which is {instance.format or form}.")
    if options.transpose and form != "json":  # Which has done it before it read the costs.
        instance = transposed(instance, source, options.unicost)
    if options.symmetric:
        instance = made_symmetric(instance, source.findings)
    return tables.add_side_tables(instance, source, options)

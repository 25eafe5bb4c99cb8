"""Bytes to an Instance: find the format, let its module read the file, and add the tables beside it.

A format's module has `recognises(source, options)`, `read(source, options)`, and `OPTIONS`: the reading options that it
takes beyond the common ones. A module that does not take `transpose` has its instance turned here.
"""

from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from service.errors import Invalid, quote
from service.formats.checks import check_sizes
from service.formats.source import Source
from service.formats.tables.side_tables import SIDE_OPTIONS, with_side_tables
from service.model.instance import Instance
from service.schemas.formats import FORMATS
from service.schemas.options import Options
from service.schemas.reading import Reading

COMMON_OPTIONS = frozenset({"format", "encoding", "strict", "transpose"})


def read_instance(source: Source, options: Options) -> tuple[Instance, dict[str, Any]]:
    """Returns the instance, and the options that a JSON document carries."""
    form = options.format or next(name for name in FORMATS if _module(name).recognises(source, options))
    module = _module(form)
    source.forget_findings()
    instance = module.read(source, options)
    own, taken = source.options, COMMON_OPTIONS | module.OPTIONS | (SIDE_OPTIONS if source.tables else set())
    if own.get("format") not in (None, form):
        raise Invalid(f"Option format is {quote(own['format'])}, but it stands in a file that is {form}.")
    options = source.with_own_options(options)
    for name, field in Reading.model_fields.items():
        if name not in taken and getattr(options, name) != field.default:
            raise Invalid(f"Option {name} does not apply to this file, which is {instance.format or form}.")
    if options.transpose and "transpose" not in module.OPTIONS:
        instance = _transposed(instance, source)
    instance = with_side_tables(instance, source, options)
    sets, elements = len(instance.set_names), len(instance.element_names)
    check_sizes(source.settings, sets=sets, elements=elements, entries=len(instance.set_elements))
    findings = source.findings
    return replace(
        instance, format=instance.format or form, notes=findings.notes + instance.notes, doubts=findings.doubts
    ), own


def load_formats() -> None:
    """Import every reader now, so that forked children share them."""
    for name in FORMATS:
        _module(name)


def _module(name: str) -> Any:
    return import_module(f"{__name__}.{FORMATS[name]}")


def _transposed(instance: Instance, source: Source) -> Instance:
    """What the file says of its sets is not true of the new ones."""
    dropped = {
        "costs": (instance.cost != 1).any(),
        "weights": instance.weights is not None,
        "demands": instance.demands is not None,
        "groups": instance.groups,
        "locked sets": len(instance.required) + len(instance.forbidden),
    }
    if named := [name for name, present in dropped.items() if present]:
        source.findings.note(f"Sets and elements were swapped, so the file's {' and '.join(named)} were not used.")
    names = (instance.element_names, instance.set_names)
    turned = Instance.from_entries(
        instance.set_elements, instance.owners, np.ones(len(names[0])), *names, instance.amounts
    )
    return replace(turned, format=instance.format, notes=instance.notes)

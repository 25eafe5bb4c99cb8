"""Doubts about a finished instance, whatever its layout."""

from service.formats.tables.checks.meaning import check_direction, check_elements, check_names, check_reach
from service.formats.tables.checks.rows import check_rows
from service.formats.tables.checks.unused import check_unused_columns
from service.formats.tables.find.profile import Profile
from service.formats.tables.mapping import Mapping
from service.model.instance import Instance


def check_instance(instance: Instance, profile: Profile, mapping: Mapping) -> None:
    for check in (check_rows, check_unused_columns, check_direction, check_elements, check_reach, check_names):
        check(instance, profile, mapping)

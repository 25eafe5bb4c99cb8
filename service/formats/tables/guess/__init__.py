"""Propose a mapping for what the options leave open. It builds nothing, and where a rule is not sure, it asks."""

from service.errors import Invalid
from service.formats.tables.find.profile import Profile
from service.formats.tables.guess.draft import Draft
from service.formats.tables.guess.header import check_header
from service.formats.tables.guess.long import pairs_or_lists
from service.formats.tables.guess.matrix import matrix, values_to_tell_apart
from service.formats.tables.guess.places import places
from service.formats.tables.guess.spread import a_column_for_each_set, named_columns, spread
from service.formats.tables.mapping import Mapping

# The first that fits wins.
RULES = (values_to_tell_apart, named_columns, places, matrix, a_column_for_each_set, spread, pairs_or_lists)


def guess_mapping(profile: Profile, given: Mapping) -> Mapping:
    draft = Draft(profile, given)
    findings = draft.findings
    doubts, refusal = list(findings.doubts), findings.refusal
    for rule in RULES:
        if mapping := rule(draft):
            check_header(profile, mapping)
            return mapping
        findings.doubts, findings.refusal = list(doubts), refusal  # A rule that does not fit has nothing to ask.
    if given.layout == "points":
        raise Invalid(
            "Say where the coordinates are: with `lat_column` and `lon_column`, or `x_column` and `y_column`."
        )
    raise Invalid("The table needs a column of elements, apart from the sets and any costs. Is `delimiter` right?")

"""Propose a mapping for what the options leave open. It builds nothing, and where a rule is not sure, it asks."""

from service.formats.tables.find.profile import Profile
from service.formats.tables.guess.draft import Draft
from service.formats.tables.guess.header import check_header
from service.formats.tables.guess.long import pairs_or_lists
from service.formats.tables.guess.matrix import doubt_unused_cells, matrix, values_to_tell_apart
from service.formats.tables.guess.places import places
from service.formats.tables.guess.spread import a_column_for_each_set, named_columns, spread
from service.formats.tables.mapping import Mapping, lacks_coordinates, lacks_elements

# The first that fits wins.
RULES = (values_to_tell_apart, named_columns, places, matrix, a_column_for_each_set, spread, pairs_or_lists)


def guess_mapping(profile: Profile, given: Mapping) -> Mapping:
    draft = Draft(profile, given)
    findings = draft.findings
    doubts = list(findings.doubts)
    refusal = findings.refusal
    for rule in RULES:
        mapping = rule(draft)
        if mapping:
            doubt_unused_cells(draft, mapping)
            check_header(profile, mapping)
            return mapping
        # A rule that does not fit has nothing to ask.
        findings.doubts = list(doubts)
        findings.refusal = refusal
    raise lacks_coordinates() if given.layout == "points" else lacks_elements()

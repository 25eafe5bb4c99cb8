"""The report of a mutation test, from Stryker or PIT. The sets are tests, and their elements the mutants they kill."""

import re
from collections import Counter
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from service.errors import Invalid, Unreadable, quote
from service.formats.json_text import parse_json
from service.formats.names import from_lists
from service.formats.source import Source
from service.formats.test_tools.xml_reports import parse_report, xml_start
from service.model.instance import Instance
from service.schemas.options import Options

_PIT = re.compile(rb"(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<mutations[\s>/]", re.DOTALL)
_STRYKER = re.compile(rb'"files"\s*:\s*\{\s*"(?:[^"\\]|\\.)*"\s*:\s*\{\s*"(language|source|mutants)"\s*:\s*["\[]')


class Mutant(NamedTuple):
    name: str
    killers: list[str]
    is_detected: bool


def recognises(source: Source, options: Options) -> bool:
    start = xml_start(source.data)
    if start.startswith(b"{"):
        return bool(_STRYKER.search(source.head(options)))
    return bool(_PIT.match(start))


def read(source: Source, options: Options) -> Instance:
    if xml_start(source.data).startswith(b"<"):
        tests, mutants = _of_pit(source.data)
    else:
        tests, mutants = _of_stryker(source, options)

    kills: dict[str, list[str]] = {test: [] for test in tests}
    for mutant in mutants:
        for test in mutant.killers:
            kills.setdefault(test, []).append(mutant.name)
    killed = sum(bool(mutant.killers) for mutant in mutants)
    if not killed:
        raise Invalid("The report names no test that kills a mutant.")

    source.findings.note(f"The elements are the {killed:,} of {len(mutants):,} mutants that a named test kills.")
    unnamed = sum(mutant.is_detected and not mutant.killers for mutant in mutants)
    if unnamed:
        source.findings.note(f"{unnamed:,} more were detected, as by a timeout, but the report does not say by whom.")
    return from_lists(list(kills), list(kills.values()), source.settings)


def _of_stryker(source: Source, options: Options) -> tuple[list[str], list[Mutant]]:
    report = parse_json(source.text(options), source.settings)
    try:
        names = _test_names(report.get("testFiles") or {})
        mutants = [
            _stryker_mutant(path, mutant, names) for path, file in report["files"].items() for mutant in file["mutants"]
        ]
        stops_early = not (report.get("config") or {}).get("disableBail")
    except KeyError as error:
        raise Unreadable(f"The mutation report lacks a field {quote(error.args[0])}.") from None
    except (TypeError, AttributeError):
        raise Unreadable("The file does not follow Stryker's mutation-testing-report-schema.") from None

    if stops_early and all(len(mutant.killers) <= 1 for mutant in mutants):
        source.findings.note(
            "No mutant has more than one killer, so fewer tests may do than this report shows. "
            "Run Stryker with --disableBail."
        )
    return list(names.values()), mutants


def _test_names(files: dict[str, Any]) -> dict[str, str]:
    """Return the tests' names by id. A name that several tests have gets its file and its id."""
    tests = [(path, str(test["id"]), str(test["name"])) for path, file in files.items() for test in file["tests"]]
    uses = Counter(name for _, _, name in tests)
    names = {}
    for path, key, name in tests:
        names[key] = name
        if uses[name] > 1:
            names[key] += f" ({path} #{key})"
    return names


def _stryker_mutant(path: str, mutant: dict[str, Any], names: dict[str, str]) -> Mutant:
    name = f"{path}:{mutant['location']['start']['line']} {mutant['mutatorName']} #{mutant['id']}"
    is_detected = mutant["status"] in ("Killed", "Timeout")
    keys = mutant.get("killedBy") or []
    if not isinstance(keys, list):
        raise TypeError
    if is_detected:
        killers = [names.get(str(key), str(key)) for key in keys]
    else:
        killers = []
    return Mutant(name, killers, is_detected)


def _of_pit(report: bytes) -> tuple[list[str], list[Mutant]]:
    parser = expat.ParserCreate()
    builder = TreeBuilder()
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parse_report(parser, report, "PIT's report")
    entries = builder.close().findall("mutation")
    if any(entry.find("killingTest") is not None for entry in entries):
        raise Invalid("PIT's report names only the first test that kills each mutant. Set fullMutationMatrix to true.")

    tests = []
    mutants = []
    for number, entry in enumerate(entries, 1):
        killers = _pit_tests(entry, "killingTests")
        tests += killers + _pit_tests(entry, "succeedingTests")
        mutator = entry.findtext("mutator", "").rpartition(".")[2]
        name = f"{entry.findtext('mutatedClass')}:{entry.findtext('lineNumber')} {mutator} #{number}"
        mutants.append(Mutant(name, killers, entry.get("detected") == "true"))
    return tests, mutants


def _pit_tests(entry: Element, tag: str) -> list[str]:
    return [name.strip() for name in entry.findtext(tag, "").split("|") if name.strip()]

import pytest

from service.errors import Invalid
from tests.support.cases import HARD, INPUTS, read

STATIONS = (INPUTS / "stations.json").read_bytes()


@pytest.mark.parametrize(
    ("data", "options", "named"),
    [
        (STATIONS, {"timelimit": 1}, ["Did you mean time_limit"]),
        (STATIONS, {"time_limit": 0}, ["time_limit", "greater than 0"]),
        (STATIONS, {"time_limit": "nan"}, ["time_limit", "finite"]),
        (STATIONS, {"time_limit": 3601}, ["SETCOVER_MAX_TIME_LIMIT"]),
        (STATIONS, {"budget": 1e200}, ["budget", "equal to 1e+110."]),
        (STATIONS, {"seed": True}, ["seed"]),
        (STATIONS, {"min_coverage": 90}, ["min_coverage", "1"]),
        (STATIONS, {"algorithm": "best"}, ["wfc-hc"]),
        (STATIONS, {"algorithm": "tabu", "budget": 3}, ["budget", "auto, exact, wfc"]),
        (STATIONS, {"algorithm": "greedy", "temperature": 0.1}, ["temperature"]),
        (STATIONS, {"budget": 3, "min_coverage": 0.5}, ["budget and min_coverage"]),
        (STATIONS, {"header": True}, ["header", "json"]),
        (STATIONS, {"threads": 5}, ["SETCOVER_MAX_THREADS"]),
        (STATIONS, {"algorithm": "greedy", "demand": 2}, ["greedy", "demands"]),
        (STATIONS, {"algorithm": "tabu", "disjoint": True}, ["tabu", "disjoint"]),
        (STATIONS, {"curve": 3, "solutions": 2}, ["curve and solutions"]),
        (STATIONS, {"demand": 2}, ['"b"', "needs 2", "can get 1"]),
        (STATIONS, {"required": ["old", "east"], "max_sets": 1}, ["max_sets=1", '"old"']),
        ({"sets": [[1], [1]]}, {"required": [0, 1], "disjoint": True}, ["disjoint", ": 1."]),
        ({"sets": [[1]], "groups": [{"name": "g", "sets": [0], "at_least": 2}]}, {}, ['"g"', "only 1"]),
        ({"sets": [[1]], "groups": [{"sets": [0], "at_most": 0}]}, {"required": [0]}, ["number 1", "required"]),
        ({"sets": [[1]], "groups": [{"sets": [7], "at_most": 1}]}, {}, ["number 1", ": 7."]),
        ({"sets": [[1]], "groups": [{"sets": [0], "atmost": 1}]}, {}, ["Did you mean at_most"]),
        ({"sets": [[1, 2]], "weights": {"1": 3}}, {}, ["no weight", ": 2."]),
        ({"sets": [[1]], "demands": {"9": 3}}, {}, ['"9"', "universe"]),
        ({"sets": [[1]], "demands": {"1": -3}}, {}, ['"1"', "negative"]),
        ({"sets": {"fen": {"owl": "many"}}}, {}, ['"fen"', '"owl"', "number"]),
        (STATIONS, {"required": ["old", "new"]}, ['"new"']),
        (STATIONS, {"required": ["old,east"]}, ["repeat the option"]),
        (STATIONS, {"required": [1.5]}, ["required", "1.5"]),
        (STATIONS, {"required": ["old"], "forbidden": ["old"]}, ["both", '"old"']),
        (STATIONS, {"required": ["east"], "budget": 2}, ['"east"', "budget"]),
        (STATIONS, {"forbidden": ["east", "hill"]}, ["forbidden", '"b", "f"']),
        (STATIONS, {"forbidden": ["east", "hill"], "min_coverage": 0.7}, ["needs 5", '"b", "f"']),
        ("1 2\n1 1\n2 1 2", {"forbidden": [0], "format": "orlib"}, ["1 to 2"]),
        (HARD.document, {"algorithm": "big-greedy", "step_size": 9}, ["step_size=9", "10^23"]),
    ],
    ids=lambda value: str(value)[:50],
)
def test_a_question_without_an_answer_is_refused(data, options, named):
    with pytest.raises(Invalid) as refusal:
        read(data, **options)
    assert [text for text in named if text not in str(refusal.value)] == [], str(refusal.value)


@pytest.mark.parametrize(
    ("fraction", "elements", "need"), [(0.07, 100, 7), (0.5, 3, 2), (2 / 3, 3, 2), (5 / 6, 6, 5), (0, 3, 0)]
)
def test_a_fraction_rounds_up_but_not_for_a_rounding_error(fraction, elements, need):
    assert read({"sets": [list(range(elements))]}, min_coverage=fraction).question.need == need


def test_stale_initial_sets_are_noted():
    submission = read(STATIONS, initial=["west", "closed"])
    assert submission.question.initial.tolist() == [2]
    assert '"closed"' in submission.summary.notes[0]

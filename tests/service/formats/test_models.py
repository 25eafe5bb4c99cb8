"""MPS and LP files: the same optimum as HiGHS finds, or a refusal that names what does not fit."""

import gzip
import random
import subprocess
import sys

import highspy
import pytest

from service.errors import Infeasible, NoCoverFound, SetCoverError
from tests.support.cases import read, solve


def random_model(seed):
    dice, highs = random.Random(seed), highspy.Highs()
    highs.silent()
    bounds = [(0, 1)] * 5 + [(0, 3), (0, highspy.kHighsInf), (0, highspy.kHighsInf), (1, 1), (0, 0), (1, 2.5)]
    variables = [highs.addIntegral(*dice.choice(bounds), dice.randint(0, 9), f"x{n}") for n in range(10)]
    for n in range(5):
        sign, low = dice.choice([1, -1]), dice.randint(-1, 3)
        total = sum(sign * dice.choice([1, 1, 1, 2, 0.5]) * each for each in dice.sample(variables, 5))
        ends = dice.choice([(low, 1e30), (low, 1e30), (low, low + 2), (abs(low), abs(low)), (-1e30, low + 3)])
        highs.addConstr(total == sorted(sign * end for end in ends), f"r{n}")
    return highs


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_that_of_highs(seed, tmp_path):
    highs = random_model(seed)
    highs.run()
    is_feasible = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    for ending in ("mps", "lp"):
        highs.writeModel(str(path := tmp_path / f"model.{ending}"))
        data = gzip.compress(path.read_bytes())
        if is_feasible:
            assert solve(data).cost == pytest.approx(highs.getObjectiveValue())
        else:
            with pytest.raises((Infeasible, NoCoverFound)):
                solve(data)


def lp(rows="r: a + b >= 1", objective="Minimize\n a + 2 b", more=""):
    return f"\\ A comment\n{objective}\nSubject To\n {rows}\n{more}\nGenerals\n a b\nEnd\n"


def mps(head="", rows="", columns="", rest=""):
    integers = f" M 'MARKER' 'INTORG'\n a o 1 r 1\n b o 2 r 1\n{columns} M 'MARKER' 'INTEND'\n"
    return f"NAME x\n{head}ROWS\n N o\n G r\n{rows}COLUMNS\n{integers}RHS\n R r 1\n{rest}ENDATA\n"


FIXED = """\
NAME          SPACES
ROWS
 N  COST
 G  ROW ONE
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    COL A     COST      3              ROW ONE   2
    COL B     COST      2              ROW ONE   1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       ROW ONE   3
RANGES
    RNG       ROW ONE   0.5
BOUNDS
 UP BND       COL A     5
ENDATA
"""


@pytest.mark.parametrize(
    ("text", "cover"),
    [
        (FIXED, ["COL A", "COL B"]),
        (mps(rows="LAZYCONS\n L lazy\n", columns=" b lazy 1\n").removeprefix("NAME x\n"), ["a"]),
        (lp("a + b >= 1\n a <= 0"), ["b"]),
        (lp().replace(" a", " x[1,2]"), ["x[1,2]"]),
        (lp("r: a + b >= 1\n _dummy: __dummy = 0\n empty: __dummy >= 0"), ["a"]),
        (lp(objective="min\n a + 2 b + 7 ONE", more="bounds\n 1 <= ONE <= 1"), ["a", "ONE"]),
        (mps(rest="BOUNDS\n LI B a 0\n UI B a 10E20\n"), ["a"]),
    ],
    ids=["fixed", "lazy", "nameless rows", "Gurobi's names", "PuLP's empty row", "Pyomo's constant", "Pyomo's bound"],
)
def test_what_the_tools_write(text, cover):
    assert (solve(text).cover, read(text).summary.notes) == (cover, [])


@pytest.mark.parametrize(
    ("text", "words"),
    [(lp(objective="Minimize\n a + b + 7"), "add 7"), (mps(rows=" N spare\n", columns=" b spare 1\n"), '"spare"')],
    ids=["constant", "free row"],
)
def test_what_changes_no_answer_is_noted(text, words):
    assert words in read(text).summary.notes[0]


MISFITS = {
    "maximised": [
        lp(objective="Maximize\n a"),
        mps("OBJSENSE\n MAX\n"),
        mps("OBJSENSE MAXIMIZE\n"),
        "*SENSE:Maximize\n" + mps(),
    ],
    '"b" has the cost -2': [lp(objective="Minimize\n a - 2 b + c")],
    '"a" is in a quadratic': [lp(objective="Minimize\n b + [ a ^ 2 ] / 2")],
    '"a" has the lower bound': [lp(more="Bounds\n a free"), lp(more="Bounds\n a >= 2")],
    '"a" has no whole value': [lp(more="Bounds\n 0.2 <= a <= 0.8")],
    '"c" is continuous': [lp("r: a + c >= 1"), lp("r: c = 0.5"), mps(rest="BOUNDS\n UP B c 1\n")],
    '"a" is semi': [mps(rest="BOUNDS\n SC B a 4\n")],
    '"s" has positive and negative': [lp("r: a >= 1\n s: a - b >= 0\n t: b - a >= 0")],
    '"r" can never': [lp("r: a + b <= -1"), lp("r: - a >= 1")],
    '"r" stands twice': [lp("r: a >= 1\n r: b >= 1")],
    'same name "a"': [mps(columns=" a r 2\n")],
    'same name "r"': [mps(rows=" G r\n")],
    '"b" has duplicate': [mps(columns=" b r 2\n")],
    '"typo"': [mps(rest=" R typo 2\n")],
    'in "r": a constant': [lp("r: a + 3 >= 4")],
    'in "r": indicator': [lp("r: a = 1 -> b >= 1")],
    "SOS": [mps(rest="SOS\n S1 SOS s 1\n a 1\n b 2\n")],
    '"p" is the objective': [mps("OBJNAME p\n", " N p\n")],
}


@pytest.mark.parametrize(
    ("words", "text"), [(words, text) for words in MISFITS for text in MISFITS[words]], ids=lambda text: text[:20]
)
def test_a_misfit_is_named(words, text):
    with pytest.raises(SetCoverError, match=words) as refusal:
        read(text)
    assert refusal.value.status == 422


@pytest.mark.parametrize("text", [mps(columns=" b typo 2\n"), FIXED.replace("ROW ONE   1", " typo  ROW ONE   1")])
def test_a_damaged_line_is_shown(text):
    with pytest.raises(SetCoverError, match="typo"):
        read(text)


def test_the_api_does_not_load_highs_with_the_readers():
    code = "import sys, service.api.app, service.formats as f; f.load_formats(); sys.exit('highspy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("word", ["name", "NAME", "ObjSense", "qsection", "QCMATRIX", "csection", "rhs", "BOUNDS"])
def test_a_variable_may_be_named_like_a_heading(word):
    assert solve(mps(columns=f" {word} o 0.5 r 1\n")).cover == [word]


def test_a_negative_constant_as_pyomo_writes_it():
    text = lp(objective="Minimize\n a + 2 b - 5 one", more="Bounds\n 1 <= one <= 1")
    assert (solve(text).cost, "add -5" in read(text).summary.notes[0]) == (1, True)

"""Files of other tools as people save them: the right meaning, or a refusal that names the cause."""

import io
import zipfile

import pytest

from service.errors import SetCoverError
from tests.support.cases import meaning, read

MARXAN = {"pu.dat": "id,cost\n1,2\n", "spec.dat": "id,prop\n1,0.5\n", "puvspr.dat": "species,pu,amount\n1,1,4\n"}


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def test_rows_of_digits_are_a_matrix():
    sets = meaning("1100\n0011\n0110\n", header=False)
    assert [len(members) for _, members in sets.values()] == [2, 2, 2]
    assert len(set().union(*(members for _, members in sets.values()))) == 4


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("source,target\n1,2.0\n2,3.0\n", {"1-2", "2-3"}),
        ("# tags\n#ai,#ml\n#ml,#go\n", {"#ai-#ml", "#ml-#go"}),
        ("#from to\n1 2\n#2 4\n2 3\n", {"1-2", "2-3"}),
    ],
    ids=["floats of pandas", "hashtags", "comments"],
)
def test_a_list_of_edges(text, edges):
    assert set(read(text, problem="vertex-cover").instance.element_names) == edges


@pytest.mark.parametrize(
    ("text", "words"),
    [("1,2\n#N/A,3\n", "row 2 holds #N/A"), ("1,2\n2,#REF!\n", "row 2 holds #REF!"), ("source,target\n", "no edge")],
)
def test_a_faulty_list_of_edges(text, words):
    with pytest.raises(SetCoverError, match=words):
        read(text, problem="vertex-cover")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"pu.dat": "id,cost\n1,2,5\n"}, "line 2, there are more cells than headers"),
        ({"puvspr.dat": "species,pu,amount\n"}, "no row under its header"),
    ],
)
def test_a_faulty_marxan_table(change, words):
    with pytest.raises(SetCoverError, match=words):
        read(zipped(MARXAN | change))


def test_a_marxan_number_with_two_meanings():
    data = zipped(MARXAN | {"pu.dat": "id\tcost\n1\t1,250\n"})
    with pytest.raises(SetCoverError, match="two numbers") as refusal:
        read(data)
    assert [read(data, **choice.options).instance.cost[0] for choice in refusal.value.choices] == [1250, 1.25]


def test_the_files_of_a_folder_have_one_encoding():
    data = zipped({"a": "болт\nгайка\nюг\n".encode("cp1251"), "b": "north\nsouth\nюг\n".encode("cp1251")})
    with pytest.raises(SetCoverError, match="differ in their encoding"):
        read(data)
    assert meaning(data, encoding="cp1251")["b"] == (1, {"north", "south", "юг"})

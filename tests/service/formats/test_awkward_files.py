"""Files of other tools as people save them: the right meaning, or a refusal that names the cause."""

from tests.support.cases import meaning


def test_rows_of_digits_are_a_matrix():
    sets = meaning("1100\n0011\n0110\n", header=False)
    assert [len(members) for _, members in sets.values()] == [2, 2, 2]
    assert len(set().union(*(members for _, members in sets.values()))) == 4

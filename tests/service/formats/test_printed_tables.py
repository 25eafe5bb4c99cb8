"""Tables with rules, as tabulate and the shells of databases print them."""

import pytest

from tests.support.cases import meaning

SIMPLE = """
set       cost  elements
--------  ----  --------
Old Mill   1.5  a, b
Quay         2  c
"""
BOXED = """
+----------+------+----------+
| set      | cost | elements |
+==========+======+==========+
| Old Mill |  1.5 | a, b     |
+----------+------+----------+
| Quay     |    2 | c        |
+----------+------+----------+
"""


@pytest.mark.parametrize("text", [SIMPLE, SIMPLE.replace("-", "="), SIMPLE + "\n(2 rows affected)\n", BOXED])
def test_a_rule_is_no_row(text):
    assert meaning(text) == {"Old Mill": (1.5, {"a", "b"}), "Quay": (2, {"c"})}

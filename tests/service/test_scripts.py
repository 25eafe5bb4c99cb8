"""Each operation's script is cut from the Lua files by the names in their text."""

import re

from service.store.scripts import all_scripts, script_of

DEFINED = re.compile(r"^(?:local )?function ([\w.]+)", re.MULTILINE)
CALLED = re.compile(r"(?<![\w.:])((?:operations\.)?\w+)\(")


def test_a_script_defines_each_function_before_it_calls_it():
    functions = {name for script in all_scripts() for name in DEFINED.findall(script.source)}
    assert {"get", "lack_of_memory", "operations.check_capacity"} < functions
    for script in all_scripts():
        for call in CALLED.finditer(script.source):
            if call[1] in functions:
                assert f"function {call[1]}(" in script.source[: call.end()], call[1]


def test_a_script_leaves_out_what_its_operation_does_not_use():
    assert "function lack_of_memory" in script_of("submit").source
    assert "function lack_of_memory" not in script_of("claim").source

import os
from collections import Counter

import pytest

from tests.support.awkward_tables import Saving, verdict

FILES = 2500 if os.environ.get("THOROUGH") else 60


@pytest.mark.parametrize("part", range(4))
def test_a_table_is_read_right_or_a_choice_leads_there(part):
    verdicts = {seed: verdict(Saving(seed).save()) for seed in range(part * FILES, (part + 1) * FILES)}
    assert {seed: each for seed, each in verdicts.items() if not each.startswith(("right", "asked"))} == {}
    assert Counter(verdicts.values())["right"] >= 0.75 * FILES


@pytest.mark.parametrize("seed", [2074, 2536, 2869, 3576, 4099, 4532, 4797, 6188, 6397, 6786, 9168, 9758, 20240, 20519])
def test_so_are_the_rare_ones_that_only_a_thorough_run_meets(seed):
    assert verdict(Saving(seed).save()).startswith(("right", "asked"))

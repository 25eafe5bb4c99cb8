import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.formats.tables import splitter
from service.runtime.settings import Settings

cells = st.text('ab,"\n é', max_size=20) | st.sampled_from(["x" * 200, "x" * 199 + "y", "12345678", "123456789"])
tables = st.lists(st.lists(cells, min_size=1, max_size=4), min_size=1, max_size=12)


@pytest.mark.parametrize("mixer", [splitter._MIXER, np.uint64(0)], ids=["usual hash", "every hash collides"])
@given(rows=tables, block=st.sampled_from([7, 64, 10**6]))
def test_it_reads_what_the_csv_module_wrote(mixer, rows, block):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(splitter, "BLOCK", block)
        patch.setattr(splitter, "_MIXER", mixer)
        batches = list(splitter.split_text(text.getvalue()[:-1].encode(), ord(","), Settings()))
    found = [
        [texts[i] for i in row] for texts, cells, widths in batches for row in np.split(cells, widths.cumsum()[:-1])
    ]
    assert found == rows

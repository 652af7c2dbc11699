import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from devices.files.numbers import csv_rows


@given(st.lists(st.integers(-(10**9), 10**9) | st.none(), min_size=1), st.integers(1, 4))
def test_numbers_are_written_as_python_writes_them(counts, decimals):
    values = np.array([np.nan if count is None else count / 10**decimals for count in counts])
    cells = ["" if np.isnan(value) else f"{value:.{decimals}f}" for value in values]
    assert csv_rows([values, values], [decimals] * 2).decode() == "".join(f"{cell},{cell}\n" for cell in cells)

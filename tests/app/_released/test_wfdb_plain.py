import numpy as np
import pytest
import wfdb
from devices.files.wfdb_plain import plain_record


def saved(folder, seed=0, fmt="16"):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(1, 5))
    samples = rng.normal(rng.normal(0, 50, count), 10 ** rng.uniform(-1, 2, count), (400, count))
    samples[rng.random(samples.shape) < 0.02] = np.nan
    names = [f"Lead {n}" for n in range(count)]
    wfdb.wrsamp("a", 128.5, ["mV"] * count, names, samples, fmt=[fmt] * count, comments=["Hi"], write_dir=folder)
    return folder / "a.hea"


@pytest.mark.parametrize("seed", range(5))
def test_it_reads_what_the_library_reads(tmp_path, seed):
    ours = plain_record(saved(tmp_path, seed))
    theirs = wfdb.rdrecord(tmp_path / "a", 7, 300, smooth_frames=False)
    for field in ("fs", "sig_name", "units", "adc_gain", "samps_per_frame", "comments"):
        assert getattr(ours, field) == getattr(theirs, field)
    np.testing.assert_allclose(ours.read(7, 300, range(theirs.n_sig)).e_p_signal, theirs.e_p_signal)


def test_any_other_kind_is_left_to_the_library(tmp_path):
    assert plain_record(saved(tmp_path, fmt="212")) is None
    header = saved(tmp_path)
    header.write_text(header.read_text().replace(".dat 16 ", ".dat 16+24 "))
    assert plain_record(header) is None

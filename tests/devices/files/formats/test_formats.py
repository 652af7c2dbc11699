"""One clip in every format, and real exports."""

import gzip
import json

import edfio
import numpy as np
import pytest
import wfdb

from devices.errors import InputError
from devices.events import Event, EventKind
from devices.files import open_recording
from dsp.rhythm.terms import Advice
from dsp.signals import Channel
from tests.devices.files.made import CLIP_MV, FILES, analysed, as_edf, as_lifepak, as_zoll
from tests.made import needs_recordings, run, write_record


def as_opensignals(folder):
    device = {
        "device": "biosignalsplux",
        "sampling rate": 250,
        "column": ["nSeq", "DI", "CH1"],
        "label": ["CH1"],
        "sensor": ["ECG"],
        "resolution": [16],
    }
    rows = "".join(f"{n}\t0\t{round((mv * 1.019 / 3 + 0.5) * 2**16)}\t\n" for n, mv in enumerate(CLIP_MV))
    (folder / "clip.txt").write_text(
        f"# OpenSignals Text File Format\n# {json.dumps({'00:07': device})}\n# EndOfHeader\n{rows}"
    )
    return folder / "clip.txt"


def as_segments(folder):
    for number, part in enumerate(np.split(CLIP_MV, 2)):
        wfdb.wrsamp(
            f"part{number}",
            250,
            ["mV"],
            ["II"],
            part[:, None],
            fmt=["16"],
            adc_gain=[400],
            baseline=[0],
            write_dir=str(folder),
        )
    (folder / "clip.hea").write_text("clip/2 1 250 3000\npart0 1500\npart1 1500\n")
    return folder


def as_mixed_rates(folder):
    options = {"fmt": ["16"] * 2, "adc_gain": [100, 400], "baseline": [0, 0], "write_dir": str(folder)}
    wfdb.wrsamp(
        "clip",
        50,
        ["mmHg", "mV"],
        ["ABP", "ECG"],
        e_p_signal=[np.ones(600), CLIP_MV],
        samps_per_frame=[1, 5],
        **options,
    )
    return folder / "clip.hea"


def as_csv(folder):
    (folder / "clip.csv.gz").write_bytes(
        gzip.compress(("t (s),ECG (mV)\n" + "".join(f"{n / 250},{mv}\n" for n, mv in enumerate(CLIP_MV))).encode())
    )
    return folder / "clip.csv.gz"


def as_bdf(folder):
    return as_edf(folder, edfio.Bdf, edfio.BdfSignal, "clip.bdf")


@pytest.mark.parametrize(
    "save", [as_edf, as_bdf, as_zoll, as_lifepak, as_opensignals, as_segments, as_mixed_rates, as_csv]
)
def test_one_clip_gives_the_same_samples_and_advice_in_every_format(tmp_path, save):
    recording = open_recording(save(tmp_path))
    np.testing.assert_allclose(recording.read(0, recording.duration_s)[Channel.ECG], CLIP_MV, atol=1e-4)
    advice = [a.verdict.advice for a in analysed(recording).assessments]
    assert advice == [a.verdict.advice for a in run(ecg=CLIP_MV).assessments]
    assert advice[-1] is Advice.SHOCK


def test_shocks_logs_and_annotations_come_with_the_signal(tmp_path):
    labels = [
        [(event.time_s, event.label()) for event in open_recording(save(tmp_path)).events]
        for save in (as_zoll, as_lifepak, as_edf)
    ]
    assert labels == [
        [(5, "compression: 50.8 mm"), (7, "shock: 150 J (178.8 J delivered)")],
        [(6, "shock: 300 J")],
        [(2, "annotation: Start")],
    ]
    path = write_record(tmp_path / "noted", ECG=(CLIP_MV, "mV"))
    wfdb.wrann("noted", "atr", np.array([250, 500]), ["N", "+"], aux_note=["", "(VF"], write_dir=str(tmp_path))
    assert open_recording(path).events == [Event(1, EventKind.ANNOTATION, "N"), Event(2, EventKind.ANNOTATION, "(VF")]


@needs_recordings
def test_the_real_opensignals_smartwatch_and_eeg_files():
    ecg = open_recording(FILES / "opensignals-ecg.txt")
    ecg_mv = ecg.read(0, ecg.duration_s)[Channel.ECG]
    assert (ecg.duration_s, len(ecg_mv), ecg_mv[0], ecg_mv.max()) == pytest.approx(
        (11.85, 2370, -0.0142, 0.5), abs=3e-4
    )
    watch = open_recording(FILES / "smartwatch-cpr.csv")
    found = [c for c in analysed(watch).compressions if 28.4 < c.time_s < 89.5]
    assert (watch.duration_s, watch.rates_hz[Channel.ACC_Z]) == pytest.approx((95.96, 49.8), abs=0.25)
    assert (len(found), np.nanmedian([c.rate_per_min for c in found])) == pytest.approx((152, 149), rel=0.08)
    with pytest.raises(InputError, match=r"its channels are: Fp1 \(uV\)"):
        open_recording(FILES / "eeg-no-ecg.edf")

"""Clips saved in several formats, and ways to look at a recording."""

import bz2
import io
import json
import tarfile
from datetime import datetime, timedelta

import edfio
import numpy as np

from app.review.case import run_through
from devices.files import open_recording
from devices.recording import Request
from devices.simulator.heart import VF
from dsp.pipeline import Pipeline
from tests.made import RECORDINGS, gather, heart

CSV_ECG_MV = heart(4, VF).round(3)
MIDNIGHT = datetime(2026, 3, 1, 23, 59, 58)


def csv_text(header="time_s,ecg_mv", row="{s:.3f},{mv:.3f}", rate_hz=250):
    rows = (
        row.format(
            n=n,
            row=n + 1,
            s=n / rate_hz,
            ms=1000 * n // rate_hz,
            mv=mv,
            uv=round(1000 * mv),
            at=MIDNIGHT + timedelta(seconds=n / rate_hz),
        )
        for n, mv in enumerate(CSV_ECG_MV)
    )
    return "\n".join([header, *rows]).lstrip("\n") + "\n"


def table_of(columns):
    """A CSV of these columns by their headings, with an empty cell for NaN."""
    rows = (",".join("" if np.isnan(x) else f"{x:.12g}" for x in row) for row in zip(*columns.values(), strict=True))
    return "\n".join([",".join(columns), *rows])


def open_csv(tmp_path, content, encoding="utf-8", **request):
    (tmp_path / "clip.csv").write_bytes(content.encode(encoding))
    return open_recording(tmp_path / "clip.csv", Request(**request))


CLIP_MV = (400 * heart(12, VF)).round() / 400
FILES = RECORDINGS / "files"


def analysed(recording):
    return gather(list(run_through(recording, Pipeline(recording.rates_hz))))


def as_edf(folder, kind=edfio.Edf, signal=edfio.EdfSignal, name="clip.edf"):
    kind(
        [signal(1000 * CLIP_MV, 250, label="ECG II", physical_dimension="uV")],
        annotations=[edfio.EdfAnnotation(2, None, "Start")],
    ).write(folder / name)
    return folder / name


def as_zoll(folder):
    def frame(n):
        pads = {
            "WaveTypeVar": "Pads",
            "UnpackedSamples": (400 * CLIP_MV[750 * n :][:750]).round().tolist(),
            "SampleStatus": [1] * 750,
        }
        waves = [{"WaveRec": {"WaveTypeVar": "Filtered ECG", "UnpackedSamples": [0] * 750}}, {"WaveRec": pads}]
        return {"ContinWaveRec": {"StdHdr": {"MsecTime": 9000 + 3000 * n + 8 * (n % 2)}, "Waveform": waves}}

    logged = {"CprCompression": {"StdHdr": {"MsecTime": 13_000}, "TimeStamp": 14_000, "CompDisp": 2000}}
    shock = {"DefibFireEvt": {"StdHdr": {"MsecTime": 15_000}, "EnergySel": 150, "EnergyDel": 1788}}
    records = [*map(frame, range(4)), logged, shock]
    (folder / "clip.json.bz2").write_bytes(
        bz2.compress(json.dumps({"ZOLL": {"FullDisclosure": [{"FullDisclosureRecord": records}]}}, indent=1).encode())
    )
    return folder / "clip.json.bz2"


def as_lifepak(folder):
    values = f"<YValues><RealValue><Scale>1</Scale><Data>{','.join(map(str, CLIP_MV))}</Data></RealValue></YValues>"
    wave = f"<XValues><XOffset>00:01:00.00000</XOffset><SampleRate>250</SampleRate></XValues>{values}"
    data = f"<RecordData><Channel>Paddles (Generic)</Channel><Waveforms>{wave}</Waveforms></RecordData>"
    shock = '<ElapsedTime>PT1M6S</ElapsedTime><Values><Value Type="DefibEnergy">300</Value></Values>'
    files = {
        "a/x_Continuous_Waveform.xml": f'<ECGRecord xmlns="urn:x">{data}</ECGRecord>',
        "a/x_CprEventLog.xml": f'<Report><Events><Event Type="Defib">{shock}</Event></Events></Report>',
    }
    with tarfile.open(folder / "clip.tar.gz", "w:gz") as archive:
        for name, content in files.items():
            item = tarfile.TarInfo(name)
            item.size = len(content)
            archive.addfile(item, io.BytesIO(content.encode()))
    return folder / "clip.tar.gz"


def on_device_clock(recording, kind):
    return [event.time_s + recording.origin_s for event in recording.events if event.kind is kind]


def known_span_s(recording, channel):
    known = np.isfinite(recording.read(0, recording.duration_s)[channel])
    edges = np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2)
    return known.sum(), recording.origin_s + edges / recording.rates_hz[channel]

"""One clip in every format, the real exports, and files that must be refused."""

import bz2
import gzip
import io
import json
import tarfile
import zipfile

import edfio
import numpy as np
import pytest
import wfdb

from app.review.case import run_through
from devices.errors import InputError
from devices.events import Event, EventKind
from devices.files import open_recording
from devices.simulator.heart import VF
from dsp.pipeline import Pipeline
from dsp.rhythm.terms import Advice
from dsp.signals import Channel
from tests.made import GOOD, RECORDINGS, acceleration, chest, gather, heart, needs_recordings, run, times, write_record

ECG_MV = (400 * heart(12, VF)).round() / 400
FILES = RECORDINGS / "files"


def analysed(recording):
    return gather(list(run_through(recording, Pipeline(recording.rates_hz))))


def as_edf(folder, kind=edfio.Edf, signal=edfio.EdfSignal, name="clip.edf"):
    kind(
        [signal(1000 * ECG_MV, 250, label="ECG II", physical_dimension="uV")],
        annotations=[edfio.EdfAnnotation(2, None, "Start")],
    ).write(folder / name)
    return folder / name


def as_zoll(folder):
    def frame(n):
        pads = {
            "WaveTypeVar": "Pads",
            "UnpackedSamples": (400 * ECG_MV[750 * n :][:750]).round().tolist(),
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
    values = f"<YValues><RealValue><Scale>1</Scale><Data>{','.join(map(str, ECG_MV))}</Data></RealValue></YValues>"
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


def as_opensignals(folder):
    device = {
        "device": "biosignalsplux",
        "sampling rate": 250,
        "column": ["nSeq", "DI", "CH1"],
        "label": ["CH1"],
        "sensor": ["ECG"],
        "resolution": [16],
    }
    rows = "".join(f"{n}\t0\t{round((mv * 1.019 / 3 + 0.5) * 2**16)}\t\n" for n, mv in enumerate(ECG_MV))
    (folder / "clip.txt").write_text(
        f"# OpenSignals Text File Format\n# {json.dumps({'00:07': device})}\n# EndOfHeader\n{rows}"
    )
    return folder / "clip.txt"


def as_segments(folder):
    for number, part in enumerate(np.split(ECG_MV, 2)):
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
        "clip", 50, ["mmHg", "mV"], ["ABP", "ECG"], e_p_signal=[np.ones(600), ECG_MV], samps_per_frame=[1, 5], **options
    )
    return folder / "clip.hea"


def as_csv(folder):
    (folder / "clip.csv.gz").write_bytes(
        gzip.compress(("t (s),ECG (mV)\n" + "".join(f"{n / 250},{mv}\n" for n, mv in enumerate(ECG_MV))).encode())
    )
    return folder / "clip.csv.gz"


def as_bdf(folder):
    return as_edf(folder, edfio.Bdf, edfio.BdfSignal, "clip.bdf")


@pytest.mark.parametrize(
    "save", [as_edf, as_bdf, as_zoll, as_lifepak, as_opensignals, as_segments, as_mixed_rates, as_csv]
)
def test_one_clip_gives_the_same_samples_and_advice_in_every_format(tmp_path, save):
    recording = open_recording(save(tmp_path))
    np.testing.assert_allclose(recording.read(0, recording.duration_s)[Channel.ECG], ECG_MV, atol=1e-4)
    advice = [a.verdict.advice for a in analysed(recording).assessments]
    assert advice == [a.verdict.advice for a in run(ecg=ECG_MV).assessments]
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
    path = write_record(tmp_path / "noted", ECG=(ECG_MV, "mV"))
    wfdb.wrann("noted", "atr", np.array([250, 500]), ["N", "+"], aux_note=["", "(VF"], write_dir=str(tmp_path))
    assert open_recording(path).events == [Event(1, EventKind.ANNOTATION, "N"), Event(2, EventKind.ANNOTATION, "(VF")]


@pytest.mark.parametrize("unit", [b"\xb5V", "µV".encode(), "μV".encode(), b"\x83\xcaV", b"UV"])
def test_edf_microvolts_in_any_spelling(tmp_path, unit):
    path = as_edf(tmp_path)
    path.write_bytes(path.read_bytes().replace(b"uV      ", unit.ljust(8), 1))
    np.testing.assert_allclose(open_recording(path).read(0, 12)[Channel.ECG], ECG_MV, atol=1e-4)


def test_the_gaps_of_a_discontinuous_edf_keep_their_length(tmp_path):
    path = as_edf(tmp_path)
    path.write_bytes(path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"+11\x14\x14", b"+15\x14\x14"))
    ecg_mv = open_recording(path).read(0, 16)[Channel.ECG]
    np.testing.assert_allclose(ecg_mv, np.insert(ECG_MV, 2750, np.full(1000, np.nan)), atol=1e-4)


def phone_file(folder, name, header, gravity, row):
    up_m_s2 = 9.80665 * (acceleration(chest((2, None), (15, GOOD), (1, None)), bias_g=0) - (not gravity))
    stamps_s = times(18)[::2] + np.random.default_rng(0).uniform(0, 0.002, 2250)
    rows = (
        row.format(s=s - 0.5, ns=round(1e9 * s), x=0.6 * a, y=0.0, z=-0.8 * a)
        for s, a in zip(stamps_s, up_m_s2[::2], strict=True)
    )
    with zipfile.ZipFile(folder / "phone.zip", "w") as archive:
        archive.writestr("meta/time.csv", '"event","experiment time"\n"START",0\n')
        archive.writestr("Gyroscope.csv", "time,seconds_elapsed,z,y,x\n1,0,0,0,0\n")
        content = "\n".join((header, *rows))
        archive.writestr(name, content.replace(".", ",") if ";" in header else content)
    return folder / "phone.zip"


def phyphox_header(kind):
    return ";".join(['"Time (s)"', *(f'"{kind} {axis} (m/s^2)"' for axis in "xyz")])


@pytest.mark.parametrize(
    "layout",
    [
        ("Raw Data.csv", phyphox_header("Acceleration"), True, "{s:E};{x:E};{y:E};{z:E}"),
        ("Raw Data.csv", phyphox_header("Linear Acceleration"), False, "{s:E};{x:E};{y:E};{z:E}"),
        ("TotalAcceleration.csv", "time,seconds_elapsed,z,y,x", True, "{ns},{s},{z},{y},{x}"),
        ("Accelerometer.csv", "time,seconds_elapsed,z,y,x", False, "{ns},{s},{z},{y},{x}"),
    ],
    ids=["phyphox", "phyphox without gravity", "Sensor Logger", "Sensor Logger without gravity"],
)
def test_a_phone_recording_without_an_ecg_gets_its_cpr_figures(tmp_path, layout):
    found = analysed(open_recording(phone_file(tmp_path, *layout))).compressions
    assert len(found) == 28
    assert found[0].time_s == pytest.approx(2.23, abs=0.05)
    assert np.nanmedian([(c.depth_mm, c.rate_per_min) for c in found], axis=0) == pytest.approx((55, 110), abs=2.5)


def bomb(folder):
    with zipfile.ZipFile(folder / "bad", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", bytes(60_000_000))


LAUGHS = '<!DOCTYPE a [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;">]><ECGRecord>&b;</ECGRecord>'
REFUSED = {
    "unpacks to more than 4 GB, or 400 times": bomb,
    "unpacks to more than": lambda folder: (folder / "bad").write_bytes(bz2.compress(bytes(10**6)) * 10**4),
    "defines entities": lambda folder: (folder / "bad").write_text(LAUGHS),
    "archive is cut off": lambda folder: (folder / "bad").write_bytes(as_lifepak(folder).read_bytes()[:3000]),
    "JSON is cut off": lambda folder: (folder / "bad").write_bytes(
        bz2.decompress(as_zoll(folder).read_bytes())[:30_000]
    ),
    "cut off, or damaged as EDF": lambda folder: (folder / "bad").write_bytes(as_edf(folder).read_bytes()[:3000]),
    "nothing that cprscope reads": lambda folder: (folder / "bad").write_bytes(bytes(range(256))),
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_damaged_or_boundless_file_is_refused(tmp_path, words):
    REFUSED[words](tmp_path)
    with pytest.raises(InputError, match=f"bad: .*{words}"):
        open_recording(tmp_path / "bad")


def on_device_clock(recording, kind):
    return [event.time_s + recording.origin_s for event in recording.events if event.kind is kind]


def known_span_s(recording, channel):
    known = np.isfinite(recording.read(0, recording.duration_s)[channel])
    edges = np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2)
    return known.sum(), recording.origin_s + edges / recording.rates_hz[channel]


@needs_recordings
def test_the_real_zoll_export():
    recording = open_recording(FILES / "zoll-x-series.json.bz2")
    count, spans_s = known_span_s(recording, Channel.ECG)
    (shock_s,), logged = (
        on_device_clock(recording, EventKind.SHOCK),
        [e for e in recording.events if e.kind is EventKind.COMPRESSION],
    )
    assert 995_400 - 2000 < count < 995_400  # less the blanked ones
    assert (recording.origin_s, spans_s[-1, 1]) == pytest.approx((133.2, 4227.1), abs=0.15)
    assert np.abs(spans_s[:, 0] - 382.167).min() < 0.02
    assert max(np.abs(spans_s[:, 1] - 924.56).min(), np.abs(spans_s[:, 0] - 925.56).min()) < 0.03
    assert shock_s == pytest.approx(924.56, abs=0.3)
    assert (len(logged), np.median([float(event.text.split()[0]) for event in logged])) == (2379, 60.7)


@needs_recordings
def test_the_real_lifepak_export():
    recording = open_recording(FILES / "lifepak-15.tar.gz")
    (count, spans_s), logged_s = known_span_s(recording, Channel.ECG), on_device_clock(recording, EventKind.COMPRESSION)
    assert (count, len(spans_s), len(logged_s)) == (1_270_758, 6, 1680)
    assert (spans_s[0, 0], logged_s[0]) == pytest.approx((3.584, 4191.962), abs=0.01)
    assert on_device_clock(recording, EventKind.SHOCK) == pytest.approx(
        [7374.406, 7554.84, 7734.36, 7914.11, 8094.95], abs=0.01
    )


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

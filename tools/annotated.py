"""Records whose beats were annotated, at 250 Hz."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import wfdb
from numpy.typing import NDArray

from dsp.pipeline import Pipeline, Results
from dsp.signals import RATE_HZ, Channel, Samples, to_samples
from tools.corpus import label_rows, read_record

BEATS = "NLRBAaJSVrFejnE/fQ"
VENTRICULAR = "VrE"
NEITHER = "F/fQ"  # fused, paced or unreadable

Places = NDArray[np.int_]


class Annotated(NamedTuple):
    """A record's leads, with the sample number and the WFDB symbol of each annotated beat."""

    record: str
    leads_mv: list[Samples]
    peaks: Places
    symbols: NDArray[np.str_]

    def are(self, symbols: str) -> NDArray[np.bool_]:
        return np.isin(self.symbols, list(symbols))


def read_annotated(data: Path, record: str, annotator: str = "atr") -> Annotated:
    notes = wfdb.rdann(str(data / record), annotator)
    beats = np.isin(notes.symbol, list(BEATS))
    peaks = np.rint(notes.sample[beats] * RATE_HZ / wfdb.rdheader(str(data / record)).fs).astype(int)
    return Annotated(record, read_record(data / record), peaks, np.array(notes.symbol)[beats])


def annotated_records(data: Path, split: str, database: str = "mitdb") -> list[Annotated]:
    records = sorted({row["record"] for row in label_rows(data, split) if row["record"].startswith(database)})
    return [read_annotated(data, record) for record in records if (data / f"{record}.atr").exists()]


def pair_up(truth: Places, found: Places, within: float) -> list[tuple[int, int]]:
    """Pairs each true beat with the nearest found one, if it is that one's nearest too."""
    if not len(truth) or not len(found):
        return []
    nearest = _nearest(found, truth)
    back = _nearest(truth, found)
    return [(n, int(m)) for n, m in enumerate(nearest) if back[m] == n and abs(truth[n] - found[m]) <= within]


def _nearest(among: Places, times: Places) -> Places:
    return np.searchsorted((among[1:] + among[:-1]) / 2, times)


def analysed(ecg_mv: Samples, atrial: str = "auto") -> Results:
    return Pipeline({Channel.ECG: RATE_HZ}, atrial=atrial).process({Channel.ECG: ecg_mv})


def af_stretches(data: Path, split: str) -> Iterator[tuple[str, slice, bool]]:
    """Each labelled stretch of AF, or of a rhythm that is known not to be AF. Flutter counts as neither."""
    for row in label_rows(data, split):
        span = slice(to_samples(float(row["start_s"])), to_samples(float(row["end_s"])))
        is_other = row["record"].startswith("mitdb") and row["rhythm"] in ("sinus", "organised")
        if (is_other or row["rhythm"] == "af") and span.stop - span.start > to_samples(30):
            yield row["record"], span, not is_other
    if split == "train":
        yield from ((f"aftdb/{header.stem}", slice(None), True) for header in sorted(data.glob("aftdb/*.hea")))

"""Runs the real resuscitations of the `test` rows from end to end, for their table in docs/developers/rhythm.md.

python -m tools.measure_arrests DATA
"""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from devices.files import open_recording
from dsp.pipeline import Pipeline
from dsp.rhythm.terms import Advice, Rhythm, Verdict
from dsp.signals import Channel, Trace, to_samples
from tools.corpus import data_parser, label_rows
from tools.manual import write_table

SETTLING_S = 10.0
TITLES = {"vf": "VF", "organised": "Organised", "asystole": "Asystole"}


class Moment(NamedTuple):
    """The verdict on screen at one assessment, and whether the cleaned trace was marked as doubtful."""

    verdict: Verdict
    doubted: bool


def moments_of(data: Path, with_sensor: bool) -> dict[str, list[Moment]]:
    """For each true rhythm, what the screen showed twice a second."""
    moments: dict[str, list[Moment]] = defaultdict(list)
    rows = [row for row in label_rows(data, "test") if row["record"].startswith("arrests")]
    for record in sorted({row["record"] for row in rows}):
        recording = open_recording(data / f"{record}.hea")
        rates_hz = recording.rates_hz if with_sensor else {Channel.ECG: recording.rates_hz[Channel.ECG]}
        if (pipeline := Pipeline(rates_hz)).has_sensor != with_sensor:
            continue
        results = pipeline.process(recording.read(0, recording.duration_s))
        doubts = results.traces[Trace.DOUBT]
        for row in (row for row in rows if row["record"] == record):
            moments[row["rhythm"]] += [
                Moment(one.verdict, bool(doubts[min(to_samples(one.time_s), len(doubts) - 1)]))
                for one in results.assessments
                if float(row["start_s"]) + SETTLING_S <= one.time_s < float(row["end_s"])
            ]
    return moments


def main() -> None:
    data = data_parser(__doc__).parse_args().data
    rows = [["Rhythm", "Sensor", "Seconds", "Shock", "No shock", "Undecided", "Called asystole", "Trace doubted"]]
    for with_sensor in (True, False):
        moments = moments_of(data, with_sensor)
        for rhythm, title in TITLES.items():
            marks = [
                (*(verdict.advice is advice for advice in Advice), verdict.rhythm is Rhythm.ASYSTOLE, doubted)
                for verdict, doubted in moments[rhythm]
            ]
            shares = (f"{100 * share:.1f}" for share in np.mean(marks, axis=0))
            rows.append([title, "yes" if with_sensor else "no", str(len(marks) // 2), *shares])
    write_table("rhythm.md", "arrests", rows)


if __name__ == "__main__":
    main()

"""Fits "AF suspected" on the `train` rows, and writes resources/weights/fibrillation.npz.

python -m tools.fit_fibrillation DATA
"""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GroupKFold, cross_val_predict

from dsp.beat_reader import EVERY, REMEMBERED, is_fresh
from dsp.beats.fibrillation import signs_of
from dsp.pipeline import Results
from dsp.signals import RATE_HZ, Samples, to_samples
from tools.annotated import af_stretches, analysed
from tools.corpus import data_parser, read_record
from tools.learning import save_weights
from tools.manual import write_table

LONGEST = to_samples(400.0)  # of one stretch
AF_PRIOR = -1.0  # log-odds: most rhythms are not AF, but here both weigh the same


class Example(NamedTuple):
    """The signs of AF at one moment of a record, and whether it was in AF."""

    signs: Samples
    is_af: bool
    record: str


def signs_in(results: Results) -> Iterator[Samples]:
    for assessment in results.assessments:
        now = to_samples(assessment.time_s)
        findings = assessment.findings
        beats = [beat for beat in results.beats if now - REMEMBERED < beat.at and beat.known_at < now]
        if is_fresh(assessment) and (signs := signs_of(beats, findings.majority, findings.spectrum)) is not None:
            yield signs


def examples(data: Path) -> Iterator[Example]:
    for record, span, is_af in af_stretches(data, "train"):
        for lead_mv in read_record(data / record):
            yield from (Example(signs, is_af, record) for signs in signs_in(analysed(lead_mv[span][:LONGEST])))


def main() -> None:
    found = list(examples(data_parser(__doc__).parse_args().data))
    signs, is_af, records = (np.array(column) for column in zip(*found, strict=True))
    counts = Counter(records.tolist())
    weights = np.array([counts[record] ** -0.75 for record in records])  # so that a long record does not dominate
    weights *= np.where(is_af, 1000 / weights[is_af].sum(), 1000 / weights[~is_af].sum())
    model = LogisticRegression(C=1.0, max_iter=1000)
    odds = AF_PRIOR + cross_val_predict(
        model,
        signs,
        is_af,
        groups=records,
        cv=GroupKFold(6),
        method="decision_function",
        params={"sample_weight": weights},
    )
    right = (
        np.average((odds > 0)[is_af == truth] == truth, weights=weights[is_af == truth]) for truth in (True, False)
    )
    row = [str(len(counts)), f"{len(found) * EVERY // RATE_HZ:,}", *(f"{share:.1%}" for share in right)]
    write_table("beats.md", "af across records", [["Records", "Seconds", "Sensitivity", "Specificity"], row])
    model.fit(signs, is_af, weights)
    save_weights("fibrillation", {"weights": model.coef_[0], "offset": model.intercept_[0] + AF_PRIOR}, np.float32)


if __name__ == "__main__":
    main()

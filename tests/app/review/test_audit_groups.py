from pathlib import Path

import pytest

from app.review.audit_cases import AuditCase
from app.review.audit_groups import by_particular, by_period


def counts(groups):
    return [(name, len(cases)) for name, cases in groups.items()]


def cases_with(name, *texts):
    return [AuditCase(Path(), {"identity": {name: text}}) for text in texts]


@pytest.mark.parametrize(
    ("last", "periods"),
    [
        ("2026-02-01", [("2025-12", 1), ("2026-01", 0), ("2026-02", 1)]),
        ("2026-12-01", [("2025 Q4", 1), ("2026 Q1", 0), ("2026 Q2", 0), ("2026 Q3", 0), ("2026 Q4", 1)]),
        ("2028-12-01", [("2025", 1), ("2026", 0), ("2027", 0), ("2028", 1)]),
    ],
)
def test_periods_have_no_holes_and_grow_with_the_span(last, periods):
    assert counts(by_period(cases_with("started", last, None, "2025-12-31T23:59:00-05:00"))) == periods


def test_a_place_is_one_however_it_is_typed():
    cases = cases_with("place", "", "Ward 7", "ICU", "ward  7")
    assert counts(by_particular(cases, "place")) == [("ICU", 1), ("Ward 7", 2), ("not known", 1)]

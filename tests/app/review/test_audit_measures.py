from collections import defaultdict

import pytest

from app.review.audit_measures import MEASURES

VF = {"first_rhythm": "vf", "logs_shocks": True, "shocks": [{}], "onset_was_seen": True, "arrest_s": 600}
PEA = VF | {"first_rhythm": "pea"}
NOT_KNOWN, LEFT_OUT = ([], 1), ([], 0)
YES, NO = ([1], 0), ([0], 0)


def summary(**known):
    return defaultdict(lambda: None, {"guideline": "adult", "identity": {"witnessed": None}} | known)


@pytest.mark.parametrize("key", MEASURES)
def test_what_is_not_known_is_in_no_denominator(key):
    assert MEASURES[key].total([summary()]) == NOT_KNOWN


@pytest.mark.parametrize(
    ("key", "known", "total"),
    [
        ("first_rhythm_shockable", {"first_rhythm": "vt"}, YES),
        ("first_rhythm_shockable", PEA, NO),
        ("cpr_in_1_min", {"onset_to_compression_s": 61}, NO),
        ("shock_in_2_min", VF | {"vf_to_shock_s": 120.2}, YES),
        ("shock_in_2_min", VF | {"vf_to_shock_s": 121}, NO),
        ("shock_in_2_min", VF | {"vf_to_shock_s": 20, "onset_was_seen": False}, NOT_KNOWN),
        ("shock_in_2_min", VF | {"shocks": []}, NO),
        ("shock_in_2_min", VF | {"shocks": [], "arrest_s": 50}, NOT_KNOWN),
        ("shock_in_2_min", VF | {"shocks": [], "logs_shocks": False}, NOT_KNOWN),
        ("shock_in_2_min", PEA | {"vf_to_shock_s": 20}, LEFT_OUT),
        ("vf_to_shock_s", PEA | {"vf_to_shock_s": 20, "onset_was_seen": False}, ([20], 0)),
        ("adrenaline_in_5_min", PEA | {"onset_to_adrenaline_s": 300}, YES),
        ("adrenaline_in_5_min", PEA | {"onset_to_adrenaline_s": 30, "onset_was_seen": False}, NOT_KNOWN),
        ("adrenaline_in_5_min", VF | {"onset_to_adrenaline_s": 400}, LEFT_OUT),
        ("longest_pause_before_shock_s", VF | {"longest_pause_before_shock_s": 4, "logs_shocks": False}, NOT_KNOWN),
        ("longest_pause_before_shock_s", VF | {"shocks": []}, LEFT_OUT),
        ("fraction_in_target", {"compression_fraction": 0.797}, YES),
        ("fraction_in_target", {"compression_fraction": 0.6, "if_rosc": {"compression_fraction": 0.9}}, NOT_KNOWN),
        ("pauses_in_target", {"longest_pause_s": 99, "if_rosc": {"longest_pause_s": 99}}, NO),
        ("pauses_in_target", {"pauses": 0, "compression_fraction": 1.0}, YES),
        ("depth_in_target", {"depth_in_target": 0.9, "depth_from": "wrist"}, NOT_KNOWN),
        ("survived_utstein", VF | {"survived": True, "identity": {"witnessed": True}}, YES),
        ("survived_utstein", VF | {"survived": True}, NOT_KNOWN),
        ("survived_utstein", PEA | {"survived": True}, LEFT_OUT),
    ],
)
def test_a_case_counts_for_against_or_not_at_all(key, known, total):
    assert MEASURES[key].total([summary(**known)]) == total

import re

from app.resuscitation.episodes import limited
from app.resuscitation.shocks import review_shocks
from app.review.case import Case
from app.review.debrief import debrief
from app.review.findings import findings_of
from app.review.performance import CprPerformance
from app.review.waits import shock_waits
from devices.simulator.rescuer import Technique
from dsp.rhythm.terms import Rhythm
from tests.app.resuscitation.made import Story
from tests.made import GOOD, chest, write_record


def findings(story, onset_s=None, end_s=None):
    live = story.course()
    live.marks = limited(live.look_back().marks, onset_s, end_s)
    course = live.look_back()
    waits = shock_waits(course.seen.stretches, course.seen.shocks_s, course.arrests)
    shocks = review_shocks(course.shocks, course.seen.stretches, course.sets, course.arrests)
    performance = CprPerformance(course, story.compressions)
    return " ".join(finding.text for finding in findings_of(performance, waits, True, shocks=shocks))


def test_cpr_that_stops_in_vf_is_a_finding_unless_the_reviewer_sets_that_end():
    story = Story().read_as(Rhythm.VF).compress(100, 0.55).wait(175)
    assert findings(story).startswith("CPR stopped in a shockable rhythm, which went on for 2 min 55 s")
    assert findings(story, end_s=55) == ""


def test_a_shock_is_still_late_when_the_onset_is_set_a_little_earlier():
    story = Story().wait(5).read_as(Rhythm.VF).compress(140, 0.55).shock().read_as(Rhythm.ASYSTOLE).compress(60, 0.55)
    assert findings(story, onset_s=1) == findings(story) != ""


def test_a_shock_into_beats_is_a_finding():
    assert "not shockable" in findings(Story().read_as(Rhythm.EMD).compress(100, 0.55).shock().compress(60, 0.55))


def test_a_capnogram_that_goes_flat_is_a_finding():
    story = Story().read_as(Rhythm.ASYSTOLE).breathing(60, 25).compress(440, 0.55)
    assert findings(story).startswith("The capnogram showed no breath for 3 min")


def test_vt_that_ends_by_itself_is_blamed_only_for_its_own_time_and_if_pulseless():
    story = Story().read_as(Rhythm.VT, is_rapid=True).wait(50).read_as(Rhythm.ORGANISED).wait(40)
    assert findings(story).startswith("No CPR for 50 s after the arrest began. If the VT was pulseless")


def test_a_finding_says_when_the_faulty_compressions_were_and_how_deep(tmp_path):
    depth_mm = chest((60, GOOD), (40, Technique(depth_mm=38)))
    (finding,) = debrief(Case(write_record(tmp_path / "case", DEPTH=(depth_mm, "mm")))).findings
    assert re.match(
        r"(39|4[01])% .* too shallow, mostly from 01:0\d to 01:3\d; their median was 3[789] mm", finding.text
    )

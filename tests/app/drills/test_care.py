import numpy as np
import pytest

from app.resuscitation.situation import News
from app.wording.situation import reply_text
from devices.events import Action
from devices.simulator.vitals import Consciousness, Vital
from dsp.capnography import Capnograph
from dsp.signals import Channel
from tests.app.drills.made import BLOCK, CANNULA, SVT, VT, Ward


def test_a_drug_needs_access_and_a_second_tap_gives_no_second_dose(tmp_path):
    ward = Ward(tmp_path, "", f"{BLOCK}seconds = 60").do(Action.GIVE, "atropine", then_s=1)
    assert (ward.scenario.situation.news, ward.scenario.situation.care.doses) == (News.NO_ACCESS, ())
    ward.do(Action.TASK, "bone-access").do(Action.GIVE, "atropine").do(Action.GIVE, "atropine")
    assert [str(dose) for _, dose in ward.scenario.situation.care.doses] == ["atropine 1 mg"]
    assert reply_text(ward.scenario.situation) == "Done: Atropine 1 mg."


def test_atropine_mends_a_slow_sinus_and_does_little_for_a_low_block(tmp_path):
    def gain_per_min(phase):
        ward = Ward(tmp_path, CANNULA, f"{phase}seconds = 99").do(Action.GIVE, "atropine", then_s=60)
        return ward.vitals.heart_per_min - 32

    assert gain_per_min(BLOCK) < 4 < 24 < gain_per_min('rhythm = "bradycardia"; heart_rate = 32; bp = [70, 42]; ')


def test_the_pacer_captures_from_its_threshold_and_the_pressure_follows_gradually(tmp_path):
    ward = Ward(tmp_path, "", f"{BLOCK}seconds = 99").do(Action.PACE, "70 69", then_s=10)
    assert ward.vitals[:2] == pytest.approx((32, 70))
    ward.do(Action.PACE, "70 70", then_s=0.5)
    assert (ward.vitals.heart_per_min, 70 < ward.vitals.systolic_mmhg < 80) == (70, True)
    assert ward.wait(20).vitals.systolic_mmhg > 110
    assert ward.do(Action.CHARGE, then_s=1).scenario.situation.pacer is None


def test_adenosine_stops_the_beats_for_a_few_seconds_even_when_it_fails(tmp_path):
    ward = Ward(tmp_path, CANNULA, f"{SVT}seconds = 99; doses = 2")
    for rhythm in ("svt", "sinus"):
        ward.do(Action.GIVE, "adenosine")
        beats_s = sorted({time_s for _ in range(20) for time_s in ward.wait(1).scenario.signals.beats_s})
        assert (3 < np.diff(beats_s).max() < 6, ward.scenario.arrest.rhythm) == (True, rhythm)


@pytest.mark.parametrize("phase", [VT, SVT, 'rhythm = "af"; heart_rate = 160; bp = [80, 50]; '])
@pytest.mark.parametrize("wait_s", [6.0, 6.12, 6.24])
def test_a_synchronised_shock_lands_on_an_r_wave_that_the_marks_agree_with(tmp_path, phase, wait_s):
    ward = Ward(tmp_path, "", f"{phase}seconds = 99").do(Action.SYNC).do(Action.CHARGE, then_s=wait_s)
    marks_s = np.array(ward.scenario.situation.r_waves_at[-3:]) / 250
    assert abs(marks_s[:, None] - np.array(ward.scenario.signals.beats_s)).min(axis=1).max() < 0.04
    ward.scenario.shock()
    for _ in range(50):
        beats_s = np.array(ward.scenario.signals.beats_s)
        if shocks := ward.wait(0.04).logged("shock"):
            break
    assert abs(shocks[0].time_s - beats_s).min() <= 0.06
    assert not ward.scenario.situation.is_synchronised


def test_sync_gives_no_shock_without_r_waves_nor_by_surprise_when_it_is_switched_off(tmp_path):
    ward = Ward(tmp_path, "vitals = true", 'rhythm = "asystole"; seconds = 99').do(Action.SYNC)
    ward.scenario.shock()
    assert ward.wait(12).scenario.situation.news is News.NO_R_WAVES
    ward.scenario.shock()
    assert ward.wait(1).do(Action.SYNC, "off", then_s=3).logged("shock") == []


def test_a_shock_that_is_not_synchronised_sometimes_starts_vf(tmp_path):
    rhythms = set()
    for wait_s in np.arange(6, 6.32, 0.04):
        ward = Ward(tmp_path, "", f"{VT}seconds = 99").do(Action.CHARGE, then_s=wait_s)
        ward.scenario.shock()
        situation = ward.wait(0.2).scenario.situation
        rhythms.add((situation.rhythm, situation.cpr_wanted))
    assert rhythms == {("vt", False), ("vf", True)}


def test_each_sensor_gives_nothing_until_it_is_attached_and_a_cuff_takes_its_time(tmp_path):
    ward = Ward(tmp_path, "", f"{VT}spo2 = 91; seconds = 99").wait(1)
    assert all(np.isnan(samples).all() for samples in ward.scenario.waveforms.values())
    ward.do(Action.TASK, "oximeter").do(Action.TASK, "cuff", then_s=20)
    assert (ward.scenario.waveforms[Channel.BEDSIDE_SPO2][-1], ward.scenario.situation.care.cuff) == (91, (True, None))
    assert ward.wait(6).scenario.situation.care.cuff.reading[1:] == (72, 40)
    ward.scenario.set_pulse(False)
    assert np.isnan(ward.wait(1).scenario.waveforms[Channel.BEDSIDE_SPO2]).all()


def test_a_finding_comes_in_its_time_and_goes_once_the_cause_is_treated(tmp_path):
    ward = Ward(tmp_path, 'cause = "tamponade"', "bp = [70, 50]; seconds = 99").do(Action.TASK, "ultrasound", then_s=5)
    assert ward.scenario.situation.care.found == ()
    assert "much fluid round the heart" in reply_text(ward.wait(6).scenario.situation)
    ward.do(Action.TASK, "drainage", then_s=40).do(Action.TASK, "ultrasound", then_s=11)
    assert ("no fluid" in reply_text(ward.scenario.situation), ward.vitals.systolic_mmhg > 100) == (True, True)


def test_the_instructor_gets_just_what_was_asked_in_just_that_time_whatever_was_given(tmp_path):
    ward = Ward(tmp_path, CANNULA, "spo2 = 90; cpr = false; seconds = 200").do(Action.TASK, "oxygen", then_s=40)
    for vital, value in {Vital.HEART_RATE: 36, Vital.SYSTOLIC: 102, Vital.SPO2: 80}.items():
        ward.scenario.set_vital(vital, value, over_s=20)
    assert ward.wait(10).vitals[:2] == pytest.approx((56, 112), abs=0.5)
    vitals = ward.wait(40).vitals
    assert (vitals.heart_per_min, vitals.systolic_mmhg, vitals.spo2_percent) == pytest.approx((36, 102, 80), abs=0.5)
    assert vitals.consciousness is Consciousness.VOICE


def test_the_pacer_and_sync_are_never_on_together(tmp_path):
    ward = Ward(tmp_path, "", f"{BLOCK}seconds = 99").do(Action.PACE, "70 90").do(Action.SYNC)
    assert (ward.scenario.situation.pacer, ward.scenario.situation.is_synchronised) == (None, True)
    assert not ward.do(Action.PACE, "70 90").scenario.situation.is_synchronised


def test_sync_marks_no_p_wave_while_adenosine_stops_the_beats(tmp_path):
    ward = Ward(tmp_path, CANNULA, f"{SVT}seconds = 99").do(Action.SYNC, then_s=5)
    ward.do(Action.GIVE, "adenosine", then_s=20)
    assert np.diff(ward.scenario.situation.r_waves_at).max() > 3.5 * 250


def test_a_treatment_mends_only_the_findings_that_it_can(tmp_path):
    keys = f'version = 3; cause = "hyperkalaemia"; {CANNULA}'
    ward = Ward(tmp_path, keys, "bp = [100, 60]; spo2 = 88; seconds = 200").do(Action.GIVE, "calcium", then_s=60)
    assert "no ST elevation" in reply_text(ward.do(Action.TASK, "12-lead", then_s=16).scenario.situation)
    assert "fistula" in reply_text(ward.do(Action.TASK, "examination", then_s=4).scenario.situation)
    assert "Potassium 8.1" in reply_text(ward.do(Action.TASK, "blood-gas", then_s=31).scenario.situation)


def test_a_blood_gas_agrees_with_the_vital_signs(tmp_path):
    ward = Ward(tmp_path, "", "bp = [100, 60]; spo2 = 64; etco2 = 70; seconds = 99")
    told = reply_text(ward.do(Action.TASK, "blood-gas", then_s=31).scenario.situation)
    assert told.startswith("Blood gas: The saturation is 64%, and CO₂ is high.")


@pytest.mark.parametrize("onset_s", [20, 21, 22, 23])
def test_no_living_etco2_is_shown_after_a_collapse(tmp_path, onset_s):
    ward = Ward(tmp_path, 'attached = ["capnograph"]', "cpr = false; seconds = 99")
    capnograph = Capnograph()

    def shown_mmhg(duration_s):
        shown = []
        for _ in range(25 * duration_s):
            ward.scenario.course.add_breaths(capnograph(ward.wait(0.04).scenario.waveforms[Channel.CO2]))
            shown.append(ward.scenario.course.moment.etco2_mmhg)
        return shown

    assert shown_mmhg(onset_s)[-1] == pytest.approx(38, abs=1)
    ward.scenario.set_rhythm("vf")
    assert np.isnan(shown_mmhg(40)[1:]).all()


def test_an_answer_gives_way_to_a_collapse(tmp_path):
    ward = Ward(tmp_path, "", f"{BLOCK}seconds = 99").do(Action.TASK, "history", then_s=1)
    assert reply_text(ward.scenario.situation).startswith("History")
    ward.scenario.set_rhythm("vf")
    assert reply_text(ward.wait(0.1).scenario.situation) == ""

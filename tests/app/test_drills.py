"""Drills on an injected clock, through the real session, recorder and debrief."""

import json

import numpy as np
import pytest

from app.cli import main
from app.monitor.session import Session
from app.review.history import conclude
from app.settings import Settings
from app.training.arrest import Arrest
from app.training.drill_source import DrillSource
from app.training.drills import drill_files, load_drill
from app.training.guidelines import guidelines
from devices.audio.mixer import Mixer
from devices.errors import InputError
from devices.files.recording import Event, EventKind
from devices.keypad import Keypad
from devices.live import Live
from devices.sessions.recorder import Recorder
from devices.simulator.rhythms import RHYTHMS
from dsp.compressions.events import Compression
from dsp.rhythm.terms import Advice
from dsp.signals import Channel
from tests.made import GOOD, chest, decibels, heart, run

SHIPPED = [
    "compressions",
    "infant",
    "mechanical",
    "pea-arrest",
    "refibrillation",
    "rhythm-quiz",
    "thirty-two",
    "vf-arrest",
]


def perform(tmp_path, name, style="good", stop_s=np.inf, meanwhile=lambda scenario: None, trainee=""):
    drill = load_drill(name)

    def clock():
        meanwhile(source.scenario)
        if source.scenario.time_s >= stop_s:
            source.scenario.finish()
        return next(ticks)

    ticks, hands = iter(np.arange(0, 10**4, 0.5)), "mechanical" if drill.hands == "mechanical" else style
    source = DrillSource(drill, hands, trainee, seed=1, clock=clock, sleep=lambda _: None)
    session = Session(source, {}, Settings(), Mixer(), tmp_path / "drill.cprs")
    session.start()
    for thread in session.engine._threads:
        thread.join()
    session.stop()
    assert session.state.snapshot().failure is None
    return conclude(session.path)


def answer_rightly(scenario):
    if scenario.phase.ask:
        scenario.answer(scenario.phase.rhythm)


def test_these_are_the_shipped_drills(capsys):
    assert main(["drill", "--list"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()[:8]] == list(drill_files()) == SHIPPED


@pytest.mark.parametrize("name", SHIPPED)
def test_every_drill_runs_to_its_end_and_a_good_rescuer_scores_at_least_90(tmp_path, name):
    debrief = perform(tmp_path, name, meanwhile=answer_rightly)
    assert debrief.score.points >= 90
    assert (debrief.ended_early, debrief.sensor_was_lost) == (False, False)
    assert {phase.rhythm for phase in load_drill(name).phases} - {None} <= {c.truth for c in debrief.comparisons}
    assert np.nanmin([1.0, *(comparison.right for comparison in debrief.comparisons)]) > 0.85


@pytest.mark.parametrize("stop_s", [45, np.inf])
@pytest.mark.parametrize(("style", "fault"), [("shallow", "too shallow"), ("fast", "too fast"), ("leaning", "leaning")])
def test_a_fault_costs_the_score_and_is_named_first(tmp_path, style, fault, stop_s):
    score = perform(tmp_path, "compressions", style, stop_s).score
    assert score.points <= 70
    assert fault in score.advice[0]


def test_a_drill_cut_short_scores_well_and_analyze_gives_the_same_score(tmp_path):
    debrief = perform(tmp_path, "compressions", stop_s=45)
    assert main(["analyze", str(tmp_path / "drill.cprs"), "--out", str(tmp_path)]) == 0
    assert json.loads((tmp_path / "drill" / "summary.json").read_text())["score"] == debrief.score.points >= 90


def test_a_tiring_rescuer_shows_fatigue(tmp_path):
    debrief = perform(tmp_path, "compressions", "tiring")
    assert debrief.performance.fatigue_mm == pytest.approx(13, abs=3)
    assert "change rescuer" in debrief.score.advice[0]


def test_a_shock_works_only_after_good_cpr(tmp_path):
    assert {shock.text for shock in perform(tmp_path, "vf-arrest", "shallow", stop_s=110).case.shocks} == {"no effect"}


def test_the_instructor_can_change_the_rhythm_and_a_wrong_shock_is_scored(tmp_path):
    def instruct(scenario):
        if 9.9 < scenario.time_s < 10.1:
            scenario.set_rhythm("svt")
            scenario.shock()

    debrief = perform(tmp_path, "compressions", stop_s=25, meanwhile=instruct)
    assert [comparison.truth for comparison in debrief.comparisons] == ["asystole", "svt"]
    assert debrief.score.advice[0].startswith("Shock only VF")


def test_the_compressor_holds_its_depth_as_the_chest_softens_and_shocks_at_its_release(tmp_path):
    debrief = perform(tmp_path, "mechanical")
    depth_mm = debrief.case.recording.read(0, debrief.case.duration_s)[Channel.DEPTH]
    assert np.abs(debrief.performance.depths_mm - 55).max() < 2
    assert np.nanmedian(debrief.performance.rates_per_min) == pytest.approx(104, abs=1)
    at = round(250 * debrief.case.shocks[0].time_s)
    assert depth_mm[at - 25] > 30
    assert depth_mm[at + 10 : at + 30].max() < 10


def test_vf_fades_to_asystole_without_cpr_and_a_long_pause_spoils_a_shock():
    arrest, seen = Arrest(guidelines()["adult"]), {}
    arrest.set_rhythm("vf")
    for second in range(240):
        arrest.wait(1)
        seen.setdefault(arrest.rhythm, second)
    assert seen == pytest.approx({"vf": 0, "fine-vf": 85, "asystole": 197}, abs=3)
    arrest.set_rhythm("vf")
    for _ in range(100):
        arrest.feel(Compression(0, 0, 55, 0, 0.5, 110))
        arrest.wait(0.55)
    assert arrest.would_convert
    arrest.wait(10)
    assert not arrest.would_convert


@pytest.mark.parametrize("name", sorted(set(RHYTHMS) - {"fine-vf"}))
def test_the_monitor_advises_rightly_on_each_of_the_patients_rhythms(name):
    assert run(ecg=heart(20, RHYTHMS[name].heart)).advice(8) == {
        Advice.SHOCK if RHYTHMS[name].shockable else Advice.NO_SHOCK
    }


def pressed(rhythm, seed, seconds=20):
    keypad, ticks, blocks = Keypad(), iter(np.arange(0, 100, 0.02)), []
    source = DrillSource(load_drill("compressions"), Live([keypad], ticks.__next__, lambda _: None), seed=seed)
    source.scenario.set_rhythm(rhythm)
    presses = set((250 + np.random.default_rng(seed).integers(25, 30, 100).cumsum()).tolist())
    for tick in range(50 * seconds):
        if tick in presses:
            keypad.press()
        blocks.append(source.read())
    assert set(blocks[-1]) == {Channel.ECG, Channel.KEY}
    return run(**{channel.name: np.concatenate([block[channel] for block in blocks]) for channel in blocks[-1]})


@pytest.mark.parametrize(("rhythm", "per_min"), [("pea", 38), ("asystole", 0)])
def test_what_is_left_of_compressions_is_not_counted_as_beats(rhythm, per_min):
    result = pressed(rhythm, 5, 30)
    assert sum(14 <= beat.time_s < 29 for beat in result.beats) == pytest.approx(per_min / 4, rel=0.2)  # or one stray
    rates = np.array([assessment.findings.heart_rate_per_min for assessment in result.between(24, 29)])
    assert np.isfinite(rates).any() == bool(per_min)
    np.testing.assert_allclose(rates[np.isfinite(rates)], per_min, rtol=0.1)


def test_time_without_the_sensor_is_no_pause(tmp_path):
    depth_mm = np.append(chest((1, None), (20, GOOD)), np.full(15 * 250, np.nan))
    recorder = Recorder(tmp_path / "lost.cprs", {Channel.DEPTH: 250}, {"drill": "Lost"})
    recorder.note(Event(0, EventKind.CPR, "wanted"))
    recorder.add({Channel.DEPTH: depth_mm})
    recorder.close()
    debrief = conclude(recorder.path)
    assert (debrief.sensor_was_lost, debrief.performance.pauses, debrief.score.points) == (True, [], 100)


def test_presses_of_the_key_shake_the_ecg_and_the_monitor_sees_through_it():
    result = pressed("asystole", seed=1)
    assert decibels(result.ecg[2500:4500], result.ecg[:1200]) > 20
    assert decibels(result.ecg[2500:4500], result.clean[2500:4500]) > 15


OWN = 'title = "Mine"\ndepth_mm = [40, 48]\n\n[[phases]]\nseconds = 5\n\n[[phases]]\nseconds = 30\nrhythm = "VF"\n'


def test_western_text_opens_in_its_code_page_and_any_other_script_asks_for_utf_8(tmp_path):
    (path := tmp_path / "mine.toml").write_text(OWN.replace("Mine", "Größe"), "cp1252")
    assert load_drill(str(path)).title == "Größe"
    path.write_text(OWN.replace("Mine", "Остановка"), "cp1251")
    with pytest.raises(InputError, match="save it as UTF-8"):
        load_drill(str(path))


def test_an_instructors_own_drill_has_its_own_targets(tmp_path):
    (tmp_path / "mine.toml").write_text(OWN, "utf-16")
    performance = perform(tmp_path, str(tmp_path / "mine.toml"), stop_s=15).performance
    assert (performance.guideline.depth_mm, performance.figures["depth_in_target"]) == ((40, 48), 1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"VF"', '"torsades"', r"`phases\[2\].rhythm` is 'torsades', but must be one of sinus"),
        ("seconds = 30", "secs = 30", "did you mean `seconds`"),
        ("= 30", "= -3", "must be from 1 to 3600"),
        ('"VF"', "VF", "line 9"),
        ("[40, 48]", "[48, 40]", "`depth_mm` must give its lowest value first"),
    ],
)
def test_a_mistake_in_a_drill_names_its_line_or_key(tmp_path, old, new, message):
    (tmp_path / "mine.toml").write_text(OWN.replace(old, new))
    with pytest.raises(InputError, match=rf"mine\.toml: .*{message}"):
        load_drill(str(tmp_path / "mine.toml"))

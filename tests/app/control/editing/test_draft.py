"""The editor's model, under edits that are drawn from seeds."""

import random
import re
from dataclasses import replace

import pytest

from app.control.editing import files, unfinished
from app.control.editing.draft import Place
from app.control.editing.mistakes import drill_of, mistakes_in
from app.control.editing.slots import BRANCH_SLOTS, DRILL_SLOTS, PHASE_SLOTS, Holds
from app.drills.drill_file import Drill, drill_files, load_drill
from app.drills.phase import Branch, DrillPhase
from app.drills.ways import number_of
from devices.errors import InputError
from devices.toml_schema import key_names
from tests.app.made import SHIPPED

TEXTS = ("", " ", "arrest", "Arrest ", "end", "Phase 2", 'a "b"\nc\\', "<b>é€😀</b>", "[[phases]] # x")
NUMBERS = ("", "1", "2", "30", "37,5", "60", "90", "120", "250", "-1", "1e999", "nan", "many", "1,200")
LOOKS_LIKE_A_FILE = re.compile(r'[`"\[\]_]|\btrue\b|\b(vt|vf|pea|svt|aed|spo2|etco2|aed-on|pulse-check)\b')


def copy_of(name):
    return files.copied(drill_files()[name])


def any_value(rng, draft, slot):
    return {
        Holds.TEXT: lambda: rng.choice(TEXTS),
        Holds.LINES: lambda: "\n".join(map(str, range(rng.randrange(25)))),
        Holds.NUMBER: lambda: rng.choice(NUMBERS),
        Holds.PAIR: lambda: rng.choices(NUMBERS, k=2),
        Holds.FLAG: lambda: rng.random() < 0.5,
        Holds.CHOICE: lambda: rng.choice(slot.choices),
        Holds.MEMBERS: lambda: rng.sample(slot.choices, rng.randrange(3)),
        Holds.LINK: lambda: rng.choice(["end", *(phase.identifier for phase in draft.phases)]),
    }[slot.holds]()


def edit_at_random(rng, draft):
    number = rng.randrange(len(draft.phases))
    if rng.random() < 0.25:
        rng.choice(
            [
                lambda: draft.add_phase(number, rng.random() < 0.5),
                lambda: draft.remove_phase(number),
                lambda: draft.move_phase(number, rng.choice((-1, 1))),
                lambda: draft.add_branch(number),
            ]
        )()
        return
    places = [Place(key) for key in DRILL_SLOTS] + [Place(key, number) for key in PHASE_SLOTS]
    places += [Place(key, number, one) for key in BRANCH_SLOTS for one in range(len(draft.phases[number].branches))]
    place = rng.choice(places)
    draft.set(place, any_value(rng, draft, place.slot))


def test_each_key_of_the_file_has_a_slot():
    for kind, slots in ((Drill, DRILL_SLOTS), (DrillPhase, PHASE_SLOTS), (Branch, BRANCH_SLOTS)):
        assert set(slots) == set(key_names(kind)) - {"phases", "branches"}


@pytest.mark.parametrize("name", SHIPPED)
def test_a_saved_copy_is_the_same_drill(name):
    copy = load_drill(files.save(copy_of(name)).stem)
    original = load_drill(name)
    assert copy.title == f"{original.title} (copy)"
    assert replace(copy, name=name, title=original.title, group=original.group) == original


@pytest.mark.parametrize("seed", range(24))
def test_after_any_edit_a_draft_is_either_a_drill_or_has_a_mistake_in_plain_words_and_it_comes_back(seed, tmp_path):
    rng = random.Random(seed)
    draft = copy_of(rng.choice(sorted(SHIPPED)))
    for _ in range(60):
        before = draft.content
        edit_at_random(rng, draft)
        if mistakes := mistakes_in(draft):
            for place, text in mistakes.items():
                assert place.key in place.slots
                assert not LOOKS_LIKE_A_FILE.search(re.sub("'.*'", "", text)), text
            if Place("title") not in mistakes:
                with pytest.raises(InputError):
                    drill_of(draft)
            if rng.random() < 0.9:
                draft.keys, draft.phases = before
        else:
            drill_of(draft)
    unfinished.keep(draft)
    assert unfinished.kept_drafts() == ([draft], [])
    if not mistakes_in(draft):
        files.send(draft, tmp_path / "sent.toml")
        assert replace(drill_of(files.draft_from(tmp_path / "sent.toml")), name="") == replace(drill_of(draft), name="")


@pytest.mark.parametrize("seed", range(10))
def test_branches_follow_their_phases_through_any_renaming_and_moving(seed):
    def ways():
        phases = drill_of(draft).phases
        led = {phase.say: [phase.next, *(branch.to for branch in phase.branches)] for phase in phases}
        says = [*(phase.say for phase in phases), "end"]
        return {say: [name and says[number_of(name, phases)] for name in names] for say, names in led.items()}

    rng = random.Random(seed)
    draft = copy_of("child-bradycardia")
    numbers = range(len(draft.phases))
    for number in numbers:
        draft.set(Place("say", number), f"Words {number}")
        draft.set(Place("next", number), "end")
        draft.set(Place("heart_rate", number), None)
    before = ways()
    assert len({one for led in before.values() for one in led}) > 2
    for _ in range(40):
        draft.set(Place("name", rng.choice(numbers)), rng.choice(TEXTS))
        draft.move_phase(rng.choice(numbers), rng.choice((-1, 1)))
    for number in numbers:
        draft.set(Place("name", number), "" if number else "Phase 2")
    assert ways() == before


@pytest.mark.parametrize(
    ("place", "value", "text"),
    [
        (Place("spo2", 0), "101", "This is 101, but must be from 30 to 100."),
        (Place("seconds", 0), "1,200", "This must be a number."),
        (Place("bp", 0), ["72", ""], "This needs two numbers."),
        (Place("bp", 1), ["120", "80"], "This is impossible with no pulse."),
        (Place("heart_rate", 1), "80", "This is impossible in “Coarse VF”, which has no beats."),
        (Place("next", 3), 3, "This is 'converted', which makes a loop with no way out."),
        (Place("after_s", 0, 0), "700", "This is never reached: the phase lasts 600 s."),
        (Place("title"), " ", "The drill needs a title."),
    ],
)
def test_a_mistake_is_named_at_its_field(place, value, text):
    draft = copy_of("vt-pulse")
    draft.set(place, value)
    assert mistakes_in(draft)[place] == text


def test_what_led_to_a_removed_phase_leads_nowhere_and_other_phases_mistakes_are_named_too():
    draft = copy_of("vt-pulse")
    draft.remove_phase(1)
    draft.add_phase(0)
    assert mistakes_in(draft) == {Place("to", 0, 0): "This leads nowhere: no phase is named 'arrest (removed)'."}
    for number in (0, 3):
        draft.set(Place("spo2", number), "5")
    assert {Place("spo2", 0), Place("spo2", 3)} <= set(mistakes_in(draft))


def test_a_phase_that_is_jumped_over_is_not_reached_until_a_branch_leads_there():
    draft = copy_of("vt-pulse")
    draft.add_phase(0)
    assert sorted(draft.reached()) == [0, 2, 3, 4]
    draft.add_branch(0)
    assert sorted(draft.reached()) == [0, 1, 2, 3, 4]


def test_a_patient_whose_rhythm_is_changed_to_vf_needs_cpr():
    draft = files.new_draft()
    draft.set(Place("rhythm", 0), "vf")
    assert drill_of(draft).phases[0].cpr


def test_an_older_drills_implied_steps_are_shown_and_can_all_be_taken_out():
    draft = copy_of("megacode")
    draft.set(Place("required"), None)
    assert draft.get(Place("required")) == [*drill_of(draft).steps] != []
    draft.set(Place("required"), [])
    assert load_drill(files.save(draft).stem).steps == ()

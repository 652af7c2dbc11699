"""The debrief's tables for a patient with vital signs: how they were, their doses, and their shocks with a pulse."""

from collections.abc import Iterator

from app.resuscitation.picture import Picture
from app.review.care_history import had_pulse, is_synchronised, phases_in
from app.review.care_record import own_numbers
from app.review.debrief import Debrief
from app.review.dose_score import given_doses
from app.review.drill_log import INSTANT_S, LOGGED_WITHIN_S, DrillLog
from app.ui.debrief.blocks import Paragraph, ReportBlock, Row, heading, show
from app.wording.care import CONSCIOUSNESS, TITLES
from app.wording.figures import clock_text, isolated
from app.wording.units import co2_unit
from devices.events import Event, ShockOutcome
from devices.simulator.drugs import MEDICINES
from devices.simulator.rhythms import RHYTHMS

MOST_PHASES = 24
AFTER_A_SHOCK_S = 3.0  # by when the rhythm that follows it has shown itself


def patient_blocks(log: DrillLog) -> Iterator[ReportBlock]:
    if not log.pictures:
        return
    widths = (0.65, 1.7, 0.95, 0.95, 0.65, 1.1, 1, 0.8, 1.9)
    titles = ("At", "Phase", "Heart rate", "Pressure", "SpO₂", "Own breaths", "EtCO₂", "Core", "Consciousness")
    yield from (heading("The model's vital signs, at the start and late in each phase"), Row(titles, widths))
    rows = [("The start", log.pictures[0])]
    for number, name, (start_s, stop_s) in phases_in(log)[:MOST_PHASES]:
        # The next phase's rhythm may come an instant before that phase does.
        own = [one for one in log.pictures if start_s < one.time_s < stop_s - LOGGED_WITHIN_S]
        rows += [(isolated(name) or str(number), picture) for picture in own[-1:]]
    for name, picture in rows:
        yield Row((clock_text(picture.time_s), name, *_vitals(picture)), widths, picture.time_s)


def _vitals(picture: Picture) -> tuple[str, ...]:
    own = own_numbers(picture)
    return (
        f"{own['heart_per_min']:.0f}" if own["heart_per_min"] >= 1 else "–",
        f"{own['systolic_mmhg']:.0f}/{own['diastolic_mmhg']:.0f}" if picture.has_pulse else "no pulse",
        show(own["spo2_percent"], "{:.0f}%", "–"),
        f"{own['breaths_per_min']:.0f}",
        co2_unit().text(own["etco2_mmhg"]),
        f"{own['temperature_c']:.1f} °C",
        CONSCIOUSNESS[picture.vitals.consciousness],
    )


def dose_blocks(debrief: Debrief) -> Iterator[ReportBlock]:
    if not (given := list(given_doses(debrief.log, debrief.conditions))):
        return
    widths = (0.65, 2.6, 1.6, 2, 2.65)
    yield from (heading("Doses"), Row(("At", "Drug", "Given", "The dose is", "The amount was"), widths))
    for one in given:
        verdict = "too large" if one.dose.amount > one.aim.most else "too small"
        if one.is_dangerous:
            verdict = "dangerously large"
        elif MEDICINES[one.dose.drug].from_memory:
            verdict += ", which costs no marks"
        cells = (clock_text(one.time_s), TITLES[one.dose.drug], one.blanks["given"], one.blanks["aim"])
        yield Row((*cells, verdict if one.is_wrong else "right"), widths, one.time_s, one.is_wrong)
    weight = f"By a weight of {kg:g} kg. " if (kg := debrief.conditions.weight_kg) else ""
    yield Paragraph(f"{weight}A right amount does not mean that the drug was called for.")


def pulse_shock_rows(log: DrillLog) -> Iterator[ReportBlock]:
    """They are numbered among all the shocks, as their strips are."""
    widths = (0.3, 0.7, 0.7, 1.3, 2.6, 4.2)
    if shocks := [(number, shock) for number, shock in enumerate(log.all_shocks, 1) if had_pulse(log, shock)]:
        yield heading("Shocks with a pulse")
        yield Row(("", "At", "Energy", "Synchronised", "Rhythm", "What followed"), widths)
    for number, shock in shocks:
        cells = (
            str(number),
            clock_text(shock.time_s),
            show(log.energy_j(shock.time_s), "{:g} J", "–"),
            "yes" if is_synchronised(log, shock) else "no",
            _title(log.rhythm_at(shock.time_s - INSTANT_S)),
            pulse_shock_outcome(log, shock),
        )
        yield Row(cells, widths, shock.time_s, shock.text == ShockOutcome.NOT_INDICATED)


def pulse_shock_outcome(log: DrillLog, shock: Event) -> str:
    before, after = (log.rhythm_at(shock.time_s + by_s) for by_s in (-INSTANT_S, AFTER_A_SHOCK_S))
    if shock.text == ShockOutcome.NO_EFFECT or (after == before and shock.text != ShockOutcome.CONVERTED):
        return "The rhythm went on"
    return "It converted" if after == before else f"{_title(after)} followed"


def _title(rhythm: str | None) -> str:
    return RHYTHMS[rhythm].title if rhythm else "Not known"

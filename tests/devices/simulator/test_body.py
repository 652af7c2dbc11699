import numpy as np
import pytest

from devices.care import Drug, Procedure
from devices.simulator.body import Body, Support
from devices.simulator.causes import NO_CAUSE
from devices.simulator.drugs import MEDICINES, Dose
from devices.simulator.rhythms import PULSELESS, RHYTHMS
from devices.simulator.therapy import Pacer, Therapy
from devices.simulator.vitals import LIMITS, Consciousness, Vital


@pytest.mark.parametrize("seed", range(9))
def test_whatever_is_done_the_signs_stay_possible_agree_and_change_gradually(seed):
    rng = np.random.default_rng(seed)
    body = Body(("adult", "child", "infant")[seed % 3], Therapy(NO_CAUSE, (None, 20, 7)[seed % 3]))

    def pick(choices):
        return list(choices)[rng.integers(len(choices))]

    for _ in range(40):
        rhythm, drug, vital = pick(RHYTHMS), pick(Drug), pick(Vital)
        if rng.random() < 0.3:
            body.follow_heart(rhythm, rhythm not in PULSELESS)
        body.therapy.give(Dose(drug, rng.uniform(0.1, 5) * MEDICINES[drug].adult[1]))
        body.therapy.carry_out(pick(Procedure))
        body.therapy.pacer = pick([None, Pacer(70, 100)])
        body.steer(vital, rng.uniform(*LIMITS[vital]), rng.uniform(0, 20))
        support = Support(rng.random(), pick([0, 10, 30]))
        for _ in range(50):
            before = body.vitals
            body.therapy.step(0.2, support.flow, False)
            body.step(0.2, support)
            vitals = body.vitals
            assert all(0 <= value <= LIMITS[name][1] for name, value in vitals.numbers.items())
            assert vitals.diastolic_mmhg <= vitals.systolic_mmhg
            assert body.has_pulse or vitals.consciousness is Consciousness.UNRESPONSIVE
            assert abs(vitals.systolic_mmhg - before.systolic_mmhg) < 26


def test_in_arrest_the_pressure_and_the_etco2_follow_the_cpr():
    def under(flow):
        body = Body("adult", Therapy(NO_CAUSE, None))
        body.follow_heart("vf", False)
        for _ in range(300):
            body.step(0.2, Support(flow, 10))
        return body.vitals.systolic_mmhg, body.vitals.etco2_mmhg

    assert (under(0), under(1)) == (pytest.approx((10, 4.5), abs=0.1), pytest.approx((85, 22), abs=0.1))


def test_a_sign_that_the_instructor_has_steered_stays_there_and_answers_to_treatment():
    body = Body("adult", Therapy(NO_CAUSE, None))

    def after(duration_s):
        for _ in range(5 * duration_s):
            body.therapy.step(0.2, 0, False)
            body.step(0.2, Support())
        return body.vitals

    for vital, value in {Vital.HEART_RATE: 130, Vital.SYSTOLIC: 70, Vital.SPO2: 80}.items():
        body.steer(vital, value, 5)
    assert after(60)[:4] == pytest.approx((130, 70, 44, 80), abs=1)
    body.therapy.carry_out(Procedure.OXYGEN)
    body.therapy.give(Dose(Drug.FLUID, 1000))
    treated = after(120)
    assert treated.spo2_percent == pytest.approx(96, abs=1)
    assert treated.systolic_mmhg > 90

import pytest

from app.control import instructor_orders
from app.settings import Settings
from app.wording.units import follow_units
from devices.phones.messages import Order
from tests.app.drills.made import Ward


def test_the_instructor_reads_and_sets_etco2_in_the_chosen_unit(tmp_path):
    ward = Ward(tmp_path, "vitals = true", "seconds = 99; cpr = false")
    follow_units(Settings(co2_unit="kPa"))
    try:
        instructor_orders.obey(Order("etco2", "8 2"), ward.scenario)
        view = instructor_orders.steering_view(ward.wait(3).scenario, ward.scenario.situation)
    finally:
        follow_units(Settings())
    shown = next(one for one in view["vitals"] if one["name"] == "etco2")
    assert (shown["value"], shown["unit"], ward.vitals.etco2_mmhg) == ("8.0", "kPa", pytest.approx(60, abs=0.1))


def test_the_remote_offers_no_diastolic_pressure_above_the_systolic(tmp_path):
    scenario = Ward(tmp_path, "", "bp = [100, 60]; seconds = 99").scenario
    view = instructor_orders.steering_view(scenario, scenario.situation)
    assert next(one for one in view["vitals"] if one["name"] == "diastolic")["limits"] == [10, 92]

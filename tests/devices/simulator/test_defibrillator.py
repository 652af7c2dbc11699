from devices.events import Mode
from devices.simulator.defibrillator import Defibrillator


def run(device, start_s, stop_s, idle_s=10, sees_vf=True):
    """The times of its shocks."""
    return [t / 10 for t in range(10 * start_s, 10 * stop_s) if device.step(t / 10, idle_s, sees_vf, True)]


def test_a_shock_charges_first_if_it_must_and_goes_at_once_if_charged():
    device = Defibrillator(Mode.MANUAL, 150)
    device.shock()
    assert run(device, 0, 10) == [5]
    device.charge()
    assert run(device, 10, 20) == []
    device.shock()
    assert run(device, 20, 30) == [20]


def test_a_new_energy_dumps_the_charge():
    device = Defibrillator(Mode.MANUAL, 150)
    device.charge()
    run(device, 0, 6)
    device.set_energy(200)
    assert (device.is_charged, device.deeds[-1].action) == (False, "disarm")


def test_an_aed_waits_for_hands_off_and_shocks_nothing_but_what_it_advises():
    device = Defibrillator(Mode.AED, 150)
    device.attach(True)
    device.shock()
    assert run(device, 0, 30, idle_s=0.2) == run(device, 30, 40, sees_vf=False) == []
    assert [deed.action for deed in device.deeds] == ["charge", "analyse", "advise-none"]

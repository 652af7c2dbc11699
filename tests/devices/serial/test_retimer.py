import numpy as np

from devices.serial.retimer import Retimer


def test_two_devices_stay_within_10_ms_over_30_minutes_with_clocks_200_ppm_apart():
    rng = np.random.default_rng(0)
    errors_s = []
    for nominal_hz, true_hz in ((250, 250 * 1.0001), (100, 100 * 0.9999)):
        retimer = Retimer(1, 2, alone=False)
        sent = 0
        out = []
        retimer.expect(nominal_hz)
        for now_s in np.cumsum(rng.uniform(0.05, 0.15, 18_000)):
            arrived = int((now_s - rng.exponential(0.004)) * true_hz) + 1  # USB is never early, but may be late
            if arrived > sent:  # each sample holds the time at which it was taken
                out.append(retimer.add(np.arange(sent, arrived)[:, None] / true_hz, now_s))
                sent = arrived
        taken_s = np.concatenate(out)[1250:447_000, 0]
        errors_s.append(taken_s - np.arange(1250, 447_000) / 250)
    assert np.abs(errors_s[0] - errors_s[1]).max() < 0.01

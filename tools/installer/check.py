"""`python3 run.py installer check`: installs dist/cprscope-setup.exe under Wine, uses it, and removes it."""

import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import closing

from tools.installer import program_trials, setup_trials
from tools.installer.laptop import Laptop
from tools.installer.places import ROOT, SETUP, WINDOWS_PYTHON, WORK
from tools.installer.wine import CheckFailed, expect

FOLDER = WORK / "check"
# In order: the later ones use the drill's session, and the file types that `double_click` shows to Wine.
TRIALS = (
    setup_trials.start_menu,
    program_trials.imports,
    program_trials.demo,
    program_trials.drill,
    program_trials.phone,
    program_trials.com_port,
    program_trials.analyze,
    program_trials.report,
    setup_trials.double_click,
    setup_trials.broken_file,
    setup_trials.upgrade,
    setup_trials.uninstall,
)


def passes(trial: Callable[[Laptop], str], laptop: Laptop) -> bool:
    began_s = time.perf_counter()
    try:
        seen = trial(laptop)
        logged = laptop.take_log()
        expect(not logged, f"the log holds:\n{logged}")
    except (CheckFailed, LookupError, OSError, subprocess.TimeoutExpired) as error:
        laptop.show(f"failed-{trial.__name__}")
        print(f"FAILED {trial.__name__}: {error}", flush=True)
        return False
    print(f"passed {trial.__name__} in {time.perf_counter() - began_s:.0f} s: {seen}", flush=True)
    return True


def main() -> None:
    if not (SETUP.exists() and WINDOWS_PYTHON.exists()):
        sys.exit("Build it first: python3 run.py installer")
    shutil.rmtree(FOLDER, ignore_errors=True)
    with closing(Laptop(FOLDER)) as laptop:
        laptop.boot()
        results = [passes(trial, laptop) for trial in TRIALS] if passes(setup_trials.install, laptop) else [False]
    print(f"Look at the pictures in {FOLDER.relative_to(ROOT)}.")
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()

"""`python3 run.py installer renew`: pins the newest versions that pyproject.toml and limits.txt allow."""

from tools.installer import conda
from tools.installer.commands import say
from tools.installer.pins import CONDA_PINS, PYTHON, WHEEL_PINS, write_pins
from tools.installer.wheels import build_wheel, newest_pins


def main() -> None:
    write_pins(CONDA_PINS, (one.pin for one in conda.newest_for_windows([f"python={PYTHON}"])))
    write_pins(WHEEL_PINS, newest_pins(build_wheel()))
    say(f"Renewed {CONDA_PINS.name} and {WHEEL_PINS.name}. Now build the installer, and check it.")


if __name__ == "__main__":
    main()

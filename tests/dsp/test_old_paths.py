import pickle
import subprocess
import sys

import pytest

from app.resuscitation.guidelines import Grade


def run(script):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_the_program_never_loads_the_table():
    script = "import sys, app.ui.application, app.review.batch, app.cli as c; c._parser(); print(*sys.modules)"
    loaded = run(script)
    assert "app.ui.kit.theme" in loaded
    assert not [name for name in loaded if name.startswith("app._released")]


@pytest.mark.parametrize(
    "statements",
    [
        "from dsp.stream import Tape as found",
        "import devices.audio.desk; found = devices.audio.desk.Desk",
        "from app.training import coach; found = coach.Coach",
        "from app.training.tally import *; found = CprTally",
        "from dsp.stream import *; found = Tape if Filter else None",
        "import devices.audio; found = devices.audio.desk.Desk",
        "from devices.files.writers import Signal as found",
    ],
)
def test_an_old_path_works_as_the_first_import_in_any_form_and_without_qt(statements):
    assert run(f"{statements}; import sys; print(callable(found), 'PyQt6' in sys.modules)") == ["True", "False"]


def test_what_a_release_pickled_still_loads():
    assert pickle.loads(b"capp.training.guidelines\nGrade\n(I2\ntR.") is Grade.GOOD


def test_what_never_existed_is_still_an_error():
    with pytest.raises(ModuleNotFoundError, match=r"app\.training\.juggling"):
        import app.training.juggling  # noqa: F401
    with pytest.raises(ImportError, match="Cassette"):
        from dsp.stream import Cassette  # noqa: F401

from app.cli import main
from app.drills.drill_file import drill_files
from tests.app.made import SHIPPED, WITH_VITALS


def test_these_are_the_shipped_drills(capsys):
    assert main(["drill", "--list"]) == 0
    assert (
        [line.split()[0] for line in capsys.readouterr().out.splitlines()[:-2]]
        == list(drill_files())
        == sorted(SHIPPED + WITH_VITALS)
    )

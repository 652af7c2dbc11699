from tests.app.resuscitation.made import Story


def test_cycles_run_from_check_to_shock_and_a_scrap_has_no_figures():
    story = Story()
    for _ in range(4):
        story.compress(30).wait(4.5)
    story.compress(40).wait(7.5).compress(20).wait(1).shock().wait(1.5).compress(100).shock().compress(100)
    cycles = story.look_back().cycles
    assert [round(cycle.span.stop_s) for cycle in cycles] == [106, 118, 168, 218]
    assert [cycle.figures.get("compressions") for cycle in cycles] == [160, None, 100, 100]

from app.resuscitation.guidelines import Target, custom_guideline, guideline_named


def test_custom_targets_come_back_from_the_name_that_the_first_release_stored():
    custom = custom_guideline(Target(42.5, 48), Target(90, 100))
    assert (guideline_named("custom 42.5–48 mm, 90–100 a minute"), custom.title) == (custom, "Custom")


def test_a_name_from_a_newer_release_gives_the_adult_targets():
    assert guideline_named("newborn of 2040").title == "Adult"


def test_a_damaged_name_gives_the_adult_targets():
    assert guideline_named("custom 5.0.0–60 mm, 100–120 a minute") == guideline_named("adult")

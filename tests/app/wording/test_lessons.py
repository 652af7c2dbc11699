import re

from app.wording.findings import Found
from app.wording.lessons import Lesson


def test_no_sentence_holds_a_guidelines_number_of_its_own():
    sentences = [re.sub(r"{.*?}", "", one.value) for one in (*Lesson, *Found)]
    assert [one for one in sentences if re.search(r"\d|\w minutes", one)] == []
    assert Lesson.LONG_CYCLE.words(lasted="3 min") == "Check the rhythm every two minutes. One cycle ran for 3 min."

"""Working the real pages, while the controller runs."""

import time
import uuid

from app.drills.drill_file import load_drill
from app.monitor.drill_source import DrillSource, Play
from tests.made import PATIENCE_MS
from tools.phones import BarePhone, phone_page


def until(laptop, is_so):
    deadline = time.perf_counter() + PATIENCE_MS / 1000
    while not is_so():
        assert time.perf_counter() < deadline
        laptop.refresh()
        time.sleep(0.03)


def text(page, selector):
    return page.locator(selector).inner_text()


def play(laptop, name):
    """Starts a drill in which nobody does anything but through the pages."""
    laptop.play(DrillSource(load_drill(str(name)), "good", play=Play(script=())))
    return laptop.drills.scenario


def opened(browser, link, width, height):
    page = phone_page(browser, width, height)
    page.goto(link)
    return page


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def tap(laptop, page, *names):
    for name in names:
        one = button(page, name)
        until(laptop, lambda one=one: one.is_visible() and one.is_enabled())
        one.tap()


def shows(laptop, page, selector, words):
    until(laptop, lambda: page.locator(selector).is_visible() and words in text(page, selector))


def places(page):
    """Where each button that can be seen lies on the page."""
    place = "(one) => [one.offsetLeft, one.offsetTop, one.offsetWidth, one.offsetHeight]"
    return page.locator("button").evaluate_all(f"(all) => all.filter((one) => one.offsetParent).map({place})")


def status_of(link, verb, detail=""):
    """The server's answer to an order that was tapped just now."""
    order = {"verb": verb, "detail": detail, "id": uuid.uuid4().hex, "at": time.perf_counter()}
    return BarePhone(link).status_of("orders", order)

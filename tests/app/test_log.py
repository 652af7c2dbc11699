import logging

from app import log
from devices.home import home
from devices.phones.roster import new_token


def test_the_log_stays_bounded_and_keeps_the_newest():
    for number in range(100):
        log.write_log(f"fault {number} {'x' * 50_000} its end")
    assert sum(path.stat().st_size for path in home().iterdir()) < 2 * (log.MOST_BYTES + log.LONGEST_ENTRY + 100)
    assert "fault 99 " in log.read_log()
    assert "fault 0 " not in log.read_log()
    assert log.read_log().endswith("its end\n")


def test_no_token_gets_in_by_a_link_a_path_or_an_exception():
    log.start_log(echo=False)
    tokens = [new_token() for _ in range(50)]
    for token in tokens:
        error = ConnectionRefusedError(token)
        logging.getLogger("aiohttp").error("https://127.0.0.1:1/%s/ GET /%s/join", token, token, exc_info=error)
    text = log.read_log()
    assert text.count("ConnectionRefusedError") == 50
    assert not any(token in text for token in tokens)


def test_a_folder_that_cannot_be_written_stops_nothing():
    home().write_text("a file in its place")
    log.write_log("lost")
    assert log.read_log() == ""

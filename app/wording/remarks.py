"""What a reader says of a file, for somebody who has no command line."""

import re


def for_the_window(words: str) -> str:
    """Without the hint that names an option."""
    return re.split(r"[;.,] (?:or )?(?:give )?--", words)[0]

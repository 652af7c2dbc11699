"""Puts measured tables into the manual."""

import re
from collections.abc import Sequence
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"


def write_table(page: str, name: str, rows: Sequence[Sequence[str]]) -> None:
    """Replaces what stands between `<!-- name -->` and `<!-- end -->`. The first row is the heading."""
    lines = [f"| {' | '.join(row)} |" for row in rows]
    table = "\n".join((lines[0], "|" + "---|" * len(rows[0]), *lines[1:]))
    text, places = re.subn(
        rf"<!-- {name} -->\n.*?<!-- end -->",
        lambda _: f"<!-- {name} -->\n{table}\n<!-- end -->",
        (DOCS / page).read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
    if places != 1:
        raise ValueError(f"{page} has {places} places for the table {name!r}")
    (DOCS / page).write_text(text, encoding="utf-8")
    print(table, end="\n\n")

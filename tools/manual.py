"""Puts measured tables into the docs."""

import re
from collections.abc import Sequence
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"
DEVELOPERS = DOCS / "developers"


def write_table(page: str, name: str, rows: Sequence[Sequence[str]]) -> None:
    """Replaces what stands between `<!-- name -->` and `<!-- end -->`. The first row is the heading.

    The page may be the manual's or the developers'. Where both have one of that name, the marker decides.
    """
    place = re.compile(rf"<!-- {name} -->\n.*?<!-- end -->", re.DOTALL)
    texts = {path: path.read_text(encoding="utf-8") for path in (DOCS / page, DEVELOPERS / page) if path.exists()}
    holders = [path for path, text in texts.items() for _ in place.finditer(text)]
    if len(holders) != 1:
        raise ValueError(f"{page} has {len(holders)} places for the table {name!r}")
    lines = [f"| {' | '.join(row)} |" for row in rows]
    table = "\n".join((lines[0], "|" + "---|" * len(rows[0]), *lines[1:]))
    (path,) = holders
    path.write_text(place.sub(lambda _: f"<!-- {name} -->\n{table}\n<!-- end -->", texts[path]), encoding="utf-8")
    print(table, end="\n\n")

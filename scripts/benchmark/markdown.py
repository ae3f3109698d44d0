"""Writes tables, and puts them into a page."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence


def seconds(time: float) -> str:
    """A dash is no answer in time."""
    if time == math.inf:
        return "–"
    return f"{time:.{3 if time < 0.1 else 2 if time < 10 else 0}f} s"


def threads(count: int) -> str:
    return f"{count} thread{'s' * (count > 1)}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """The first column is text, and the others are set to the right."""
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return "".join(
        "| " + " | ".join(re.sub(r"([|*\\])", r"\\\1", str(cell)) for cell in line) + " |\n" for line in lines
    )


def fill(page: str, tables: Mapping[str, str]) -> str:
    """Replaces what stands between `<!-- NAME -->` and `<!-- end -->`."""

    def replace(match: re.Match[str]) -> str:
        return f"<!-- {match[1]} -->\n{tables[match[1]]}<!-- end -->" if match[1] in tables else match[0]

    return re.sub(r"<!-- ([a-z]+) -->\n.*?<!-- end -->", replace, page, flags=re.DOTALL)

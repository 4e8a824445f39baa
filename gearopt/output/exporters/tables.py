"""The designs of a result as a table, one a row."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gearopt.analysis.figures import summary
from gearopt.analysis.result import Result, flattened
from gearopt.errors import InputError
from gearopt.output.export import exporter

_NOT_A_FIGURE = re.compile(r"inputs\.|(design|objective)$|objective\.(?!value)")


@exporter(".csv", ".tsv", ".xlsx")
def write_designs(result: Result, path: Path) -> None:
    from gearopt.spec.table_writing import write_table

    rows = [
        {
            key: "; ".join(map(str, value)) if isinstance(value, tuple | list) else value
            for key, value in row.items()
        }
        for row in _rows(result)
    ]
    if not rows:
        raise InputError("this result has no design to put in a table")
    header = list(dict.fromkeys(key for row in sorted(rows, key=len, reverse=True) for key in row))
    with write_table(path, header) as table:
        table.write_rows([row.get(key) for key in header] for row in rows)


def _rows(result: Result) -> Iterator[dict[str, Any]]:
    """By dotted result key, after the inputs that a sweep varies."""
    entries = result.sweep.points if "sweep" in result else result.get("front") or result.get("designs")
    if not entries and result.get("design"):
        entries = [{"status": result.status, **summary(result), "warnings": result.warnings}]
    for entry in entries or ():
        figures = flattened(entry).items()
        yield dict(entry.get("inputs", {})) | {key: x for key, x in figures if not _NOT_A_FIGURE.match(key)}

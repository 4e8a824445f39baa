"""The designs of a result as a table, one a row."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gearopt.analysis.result import Result, flattened
from gearopt.errors import InputError
from gearopt.output.export import exporter

_NOT_FIGURES = ("inputs.", "objective.name", "objective.unit", "objective.maximized")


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
    """A sweep's points and a single design go by result key; a list of designs, by objective and spec key."""
    if "sweep" in result:
        for point in result.sweep.points:
            figures = {
                key: value for key, value in flattened(point).items() if key not in ("design", "objective")
            }
            yield dict(point.inputs) | {
                key: x for key, x in figures.items() if not key.startswith(_NOT_FIGURES)
            }
    elif listed := result.get("front") or result.get("designs"):
        for entry in listed:
            objectives = entry.get("objectives") or {result.objective.name: entry.objective}
            figures = {key: x for key, x in entry.items() if key not in ("objectives", "objective", "design")}
            yield {**objectives, **flattened(entry.design), **figures}
    elif result.get("design"):
        from gearopt.studies.rows import binding_limits, figures_of

        binding = binding_limits(result) if "constraints" in result else []
        yield {"status": result.status, **figures_of(result), "binding": binding, "warnings": result.warnings}

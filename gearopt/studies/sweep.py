"""`sweep`: the optimum at every point of a grid of inputs."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from gearopt.analysis.figures import summary
from gearopt.analysis.inputs import case_of
from gearopt.analysis.result import Record, Result
from gearopt.errors import InputError
from gearopt.optimize.held import discrete_keys
from gearopt.optimize.parallel import ordered_map, progress_bar
from gearopt.optimize.problem import Point
from gearopt.spec.choices import Choice
from gearopt.spec.keys import Quantity
from gearopt.spec.loading import SpecSource, load_spec
from gearopt.spec.model import Spec
from gearopt.studies.inputs import input_kinds, known_key, unit_of
from gearopt.studies.rows import INVALID, RowSolver

MOST_POINTS = 100_000
# The same whatever the executor, so that every point has the same warm start, and the same digits.
_POINTS_IN_A_TASK = 12
_WARNINGS_SHOWN = 5

Axes = dict[str, list[Any]]


def sweep(
    spec: SpecSource,
    vary: Mapping[str, str | Iterable[Any]],
    *,
    executor: Executor | None = None,
    progress: bool = False,
) -> Result:
    """Solve at every combination of the values: for each dotted key a sequence, `"FROM:TO:N"` or `"A,B,C"`.

    The last key changes fastest. A point that has no design gets its own status, and the rest go on.
    """
    spec, axes = load_spec(spec), _axes(vary)
    grid = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    size = 1 if discrete_keys(case_of(load_spec(spec, grid[0]))) else _POINTS_IN_A_TASK
    tasks = (grid[start : start + size] for start in range(0, len(grid), size))
    points: list[dict[str, Any]] = []
    with progress_bar("sweep", len(grid), progress) as advance:
        for solved in ordered_map(partial(_solve_in_turn, spec.to_dict()), tasks, executor):
            points += solved
            advance(len(solved))
    counts = Counter(point["status"] for point in points)
    if counts[INVALID] == len(points):
        raise InputError(points[0]["message"])
    designed = [point for point in points if point["design"]]
    changes = list(_mark_changes(axes, points))
    tally = ", ".join(f"{count} {status}" for status, count in counts.items())
    return Result(
        {
            "command": "sweep",
            "status": "failed" if counts["failed"] else "ok" if designed else "infeasible",
            "message": f"{len(points)} points: {tally}.",
            "sweep": {
                "varied": [
                    {"key": key, "unit": unit_of(key), "values": values} for key, values in axes.items()
                ],
                "points": points,
                "changes": changes,
            },
            "warnings": _warnings(points),
            "spec": spec.to_dict(),
        }
    )


def _axes(vary: Mapping[str, str | Iterable[Any]]) -> Axes:
    axes: Axes = {}
    for typed, values in vary.items():
        key = known_key(typed, "--vary")
        if key in axes:
            raise InputError(f"--vary: {key} is given twice")
        try:
            axes[key] = _values(key, values)
        except ValueError as error:
            raise InputError(f"--vary {key}: {error}") from None
    if not axes:
        raise InputError("a sweep needs at least one --vary KEY=FROM:TO:N")
    if (count := math.prod(map(len, axes.values()))) > MOST_POINTS:
        raise InputError(f"--vary: {count} points are more than a sweep takes, {MOST_POINTS}; use `batch`")
    return axes


def _values(key: str, values: str | Iterable[Any]) -> list[Any]:
    kind = input_kinds()[key]
    assert kind is not None
    if isinstance(values, str) and ":" in values:
        parts = values.split(":")
        if len(parts) != 3 or not isinstance(kind, Quantity):
            raise ValueError(f"takes FROM:TO:N for a number, or A,B,C, not {values!r}")
        if not parts[2].strip().isdecimal() or not 1 <= int(parts[2]) <= MOST_POINTS:
            raise ValueError(f"N is the count of points, 1 to {MOST_POINTS}, not {parts[2]!r}")
        steps = np.linspace(kind.number(parts[0]), kind.number(parts[1]), int(parts[2]))
        values = [float(f"{value:.13g}") for value in steps]
    elif isinstance(values, str):
        values = values.split(",")
    parsed = [kind.parse(value) for value in values]
    if not parsed or any(isinstance(value, Choice) for value in parsed):
        raise ValueError("takes one or more single values")
    return parsed


def _solve_in_turn(tables: dict[str, Any], grid: list[dict[str, Any]]) -> list[dict[str, Any]]:
    solve, points = RowSolver(Spec.from_dict(tables), list(grid[0])), []
    warm: Point = {}
    for inputs in grid:
        entries, answer = solve(inputs, warm)
        warm = answer or warm
        point = {
            "inputs": inputs,
            "status": entries["status"],
            "message": entries.get("message"),
            **summary(entries),
            "changed": False,
            "iterations": entries.get("solver", {}).get("iterations"),
        }
        points.append(Record(point).to_dict())
    return points


def _mark_changes(axes: Axes, points: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """Between neighbours along each axis: where the status or the set of binding limits differs."""
    places = np.arange(len(points)).reshape([len(values) for values in axes.values()])
    for axis, key in enumerate(axes):
        for first, second in zip(
            np.delete(places, -1, axis).flat, np.delete(places, 0, axis).flat, strict=True
        ):
            before, after = (
                {name: points[i][name] for name in ("status", "binding")} for i in (first, second)
            )
            if before != after:
                points[second]["changed"] = True
                between = [points[index]["inputs"][key] for index in (first, second)]
                others = {name: value for name, value in points[first]["inputs"].items() if name != key}
                yield {"key": key, "between": between, "at": others, "before": before, "after": after}


def _warnings(points: list[dict[str, Any]]) -> list[str]:
    counts = Counter(warning for point in points for warning in point["warnings"])
    shown = [f"at {count} of the points: {warning}" for warning, count in counts.most_common(_WARNINGS_SHOWN)]
    more = len(counts) - len(shown)
    return (
        [*shown, f"{more} more warnings are listed with their points, in the table or the JSON"]
        if more
        else shown
    )

"""The arguments that commands share, and how a command ends. Nothing heavy is imported until one runs."""

import os
import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple, NoReturn

import typer

from gearopt.errors import InputError

if TYPE_CHECKING:
    from gearopt.analysis.result import Result
    from gearopt.spec.loading import SpecSource
    from gearopt.spec.model import Spec

SpecPath = Annotated[Path, typer.Argument(metavar="SPEC", help="A spec in TOML or JSON.", show_default=False)]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Replace a value of the spec; `free` takes it out."),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Details = Annotated[bool, typer.Option("--details", help="Print every table, the factors among them.")]
Report = Annotated[
    Path | None, typer.Option("--report", metavar="FILE.html", help="Write a report in one file.")
]
Exports = Annotated[
    list[Path] | None,
    typer.Option(
        "--export",
        metavar="FILE",
        help="Write the design: as a spec (.toml, .json), outlines (.dxf, .svg), REXS (.rexs, .rexsj, "
        ".rexsz), a table (.csv, .xlsx) or a solver's model (.nl, .gms). Can be repeated.",
    ),
]
StudyExports = Annotated[
    list[Path] | None,
    typer.Option(
        "--export",
        metavar="FILE",
        help="Write the whole result (.json), its main picture (.png, .pdf) or its table (.csv, .xlsx).",
    ),
]
Sheet = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="The sheet of a workbook to read.")
]
Plots = Annotated[
    list[str] | None,
    typer.Option(
        "--plot", metavar="[NAME=]FILE", help="Draw the main picture, or the named one, as PNG, SVG or PDF."
    ),
]
Model = Annotated[
    Path | None,
    typer.Option("--model", metavar="FILE.py", help="Solve this file's Pyomo model, not the built-in one."),
]
TableOutput = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the table as CSV, XLSX or JSON.")
]
Writer = Callable[["Result", Path], None]

_TABLES = (".csv", ".tsv", ".xlsx", ".json")
_EXIT_STATUS = {"optimal": 0, "ok": 0, "failed": 3, "interrupted": 130}


def read_spec(source: "SpecSource", settings: list[str] | None) -> "Spec":
    from gearopt.spec.loading import load_spec, parse_setting

    return load_spec(source, dict(map(parse_setting, settings or ())))


class Output(NamedTuple):
    path: Path
    write: Writer


def files_to_write(
    source: Path,
    report: Path | None,
    exports: list[Path] | None = None,
    plots: list[str] | None = None,
    output: Path | None = None,
    has_one_design: bool = True,
) -> list[Output]:
    """Call before the work starts, so that a wrong name costs no time."""
    if report and report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--report {report}: the name must end in .html")
    if output and output.suffix.lower() not in _TABLES:
        raise InputError(f"--output {output}: the name must end in {', '.join(_TABLES)}")
    wanted = [path for path in (output, report, *(exports or ())) if path]
    files = [*(_export(path, has_one_design) for path in wanted), *map(_plot, plots or ())]
    for path, _ in files:
        if not path.parent.is_dir():
            raise InputError(f"{path}: the folder {path.parent} does not exist")
        if path.is_file() and source.is_file() and path.samefile(source):
            raise InputError(f"{path}: this would overwrite the input; choose another name")
    return files


def _export(path: Path, has_one_design: bool) -> Output:
    from gearopt.output.export import exporter_for

    return Output(path, exporter_for(path, has_one_design))


def _plot(wanted: str) -> Output:
    from gearopt.output.pictures import picture_format, save

    name, file = wanted.split("=", 1) if re.match(r"[\w-]+=", wanted) else (None, wanted)
    picture_format(Path(file))
    return Output(Path(file), partial(save, name=name))


def finish(result: "Result", json: bool, files: list[Output], details: bool = False) -> NoReturn:
    """Write the files, print the result and exit. Any status but those listed above exits with 1."""
    status = _EXIT_STATUS.get(result["status"], 1)
    messages = [f"warning: {warning}" for warning in result.get("warnings", ())]
    # Files come first: a reader that closes the pipe early, as `head` does, must not cost them.
    for path, write in files:
        try:
            write(result, path)
            messages.append(f"wrote {path}")
        except InputError as error:
            # An infeasible result has no outline to draw, and that does not make its input bad.
            messages.append(f"error: {path} not written: {error}")
            status = status or 2
    try:
        _print(result, json, details)
    except BrokenPipeError:
        # Left alone, it would end as status 1, which reads as "infeasible".
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    finally:
        for message in messages:
            print(message, file=sys.stderr)
    raise typer.Exit(status)


def _print(result: "Result", json: bool, details: bool) -> None:
    if json:
        print(result.to_json())
    else:
        from gearopt.output.blocks import blocks_of
        from gearopt.output.terminal import print_blocks

        print_blocks(blocks_of(result), details)
    sys.stdout.flush()

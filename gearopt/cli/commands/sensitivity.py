from typing import Annotated

import typer

import gearopt
from gearopt.cli import options
from gearopt.cli.app import app


@app.command()
def sensitivity(
    spec: options.SpecPath,
    verify: Annotated[bool, typer.Option("--verify", help="Check each derivative by solving again.")] = False,
    settings: options.Settings = None,
    json: options.Json = False,
    details: options.Details = False,
    report: options.Report = None,
    exports: options.Exports = None,
    plots: options.Plots = None,
) -> None:
    """Show what the optimum depends on, and what each binding limit costs."""

    files = options.files_to_write(spec, report, exports, plots)
    result = gearopt.sensitivity(options.read_spec(spec, settings), verify=verify, progress=True)
    options.finish(result, json, files, details)

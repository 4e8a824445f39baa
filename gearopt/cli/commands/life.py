from typing import Annotated

import typer

import gearopt
from gearopt.cli import options
from gearopt.cli.app import app

Hours = Annotated[
    str | None, typer.Option("--hours", metavar="H", help="Hours of service; replaces load.hours.")
]


@app.command()
def life(
    spec: options.SpecPath,
    hours: Hours = None,
    settings: options.Settings = None,
    json: options.Json = False,
    details: options.Details = False,
    report: options.Report = None,
    exports: options.Exports = None,
    plots: options.Plots = None,
) -> None:
    """Predict the wear life in hours. A spec that leaves something free is solved first."""

    files = options.files_to_write(spec, report, exports, plots)
    settings = [*(settings or ()), *([f"load.hours={hours}"] if hours else [])]
    options.finish(gearopt.life(options.read_spec(spec, settings)), json, files, details)

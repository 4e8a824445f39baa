from typing import Annotated

import typer

import gearopt
from gearopt.cli import options
from gearopt.cli.app import app


@app.command()
def lubricant(
    spec: options.SpecPath,
    by: Annotated[
        str, typer.Option(metavar="WORD", help="Rank by contact_safety, friction, Z_L or film_thickness.")
    ] = "contact_safety",
    settings: options.Settings = None,
    json: options.Json = False,
    details: options.Details = False,
    report: options.Report = None,
    exports: options.Exports = None,
    plots: options.Plots = None,
) -> None:
    """Rank oils for a pair, and find the least viscosity that meets its limits."""

    files = options.files_to_write(spec, report, exports, plots)
    options.finish(gearopt.lubricant(options.read_spec(spec, settings), by=by), json, files, details)

"""What a release has offered keeps working. Add to the files in `released/`; never change what they hold."""

import ast
import inspect
import json

import pytest
import typer

import gearopt
from gearopt.analysis.inputs import all_keys
from gearopt.analysis.registry import registry
from gearopt.analysis.result import flattened
from gearopt.cli.app import app
from gearopt.discovery import import_modules_of
from support import ROOT

RELEASED = ROOT / "tests" / "released"


def public_names():
    """Every Python name and argument, command and flag, spec key and objective, and what models import."""
    import_modules_of("gearopt.cli.commands")
    for name in gearopt.__all__:
        yield f"gearopt.{name}"
        if inspect.isfunction(function := getattr(gearopt, name)):
            yield from (f"gearopt.{name}({argument})" for argument in inspect.signature(function).parameters)
    yield from (f"gearopt.plots.{name}" for name in gearopt.plots.__all__)
    for name, command in typer.main.get_command(app).commands.items():
        yield f"gearopt {name}"
        yield from (
            f"gearopt {name} {flag}" for option in command.params for flag in option.opts if "-" in flag
        )
    yield from all_keys()
    yield from (f"solve.objective = {objective.name}" for objective in registry().objectives)
    for path in (ROOT / "models").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("gearopt"):
                yield from (f"from {node.module} import {alias.name}" for alias in node.names)


def test_no_released_name_is_gone():
    assert (
        set((RELEASED / "names.txt").read_text(encoding="utf-8").splitlines()) - set(public_names()) == set()
    )


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.json")), ids=lambda path: path.stem)
def test_a_saved_result_opens_whole_and_its_keys_are_still_made(path):
    saved = json.loads(path.read_text(encoding="utf-8"))
    assert gearopt.load_result(path).to_dict() == saved
    assert flattened(saved).keys() <= flattened(gearopt.solve(saved["spec"])).keys()
    assert gearopt.rate(path).design.pinion.shift == saved["design"]["pinion"]["shift"]


def key_paths(value, prefix=""):
    """The keys of a JSON value, with [] for any entry of a list."""
    if isinstance(value, list):
        return {path for item in value for path in key_paths(item, f"{prefix}[]")}
    if not isinstance(value, dict):
        return set()
    paths = ((f"{prefix}.{key}".removeprefix("."), item) for key, item in value.items())
    return {each for path, item in paths for each in (path, *key_paths(item, path))}


@pytest.mark.parametrize("path", sorted(RELEASED.glob("keys/*.txt")), ids=lambda path: path.stem)
def test_a_command_still_prints_its_released_keys(path, cli, monkeypatch):
    """Each file holds a command line, and under it the keys."""
    command, *keys = path.read_text(encoding="utf-8").splitlines()
    monkeypatch.chdir(ROOT)
    assert set(keys) - key_paths(cli(*command.split(), "--json").json) == set()

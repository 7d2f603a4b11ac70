"""The `oilwedge` command. Each subcommand is the function of its own name in a module that is imported on use."""

import sys
from collections.abc import Sequence
from typing import NoReturn

from cyclopts import App

from oilwedge.cli import loading
from oilwedge.cli.running import execute
from oilwedge.version import __version__

COMMANDS = {
    "new": "Write a commented starter case.",
    "check": "Validate a case and show what it would solve.",
    "solve": "Solve one operating point.",
    "transient": "Follow the bearing in time.",
    "view": "Open a solved point's fields in a window.",
    "converge": "Refine the mesh and bound the error.",
    "distortion": "Solve one point rigid, elastic, thermal and thermoelastic.",
    "sweep": "Solve a grid or a table of operating points.",
    "corners": "Solve every corner of the tolerances.",
    "sensitivities": "Find the derivatives of the results by the inputs.",
    "optimise": "Find the best design within the limits.",
    "mesh": "Export the meshes with named groups.",
    "lubricant": "Print and plot a lubricant's properties.",
    "schema": "Print a JSON Schema of the case file, for editors.",
    "validate": "Compare the model with published test rigs.",
}


def make_app() -> App:
    app = App(name="oilwedge", help="Finite-element solver for fluid-film bearings.", version=__version__)
    for order, (name, summary) in enumerate(COMMANDS.items()):
        app.command(f"oilwedge.cli.commands.{name}:{name}", name=name, help=summary, sort_key=order)
    app.command("oilwedge.cli.commands.optimise:optimise", name="optimize", help=COMMANDS["optimise"], show=False)
    return app


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    if arguments is None:
        loading.take_over()
    status = execute(make_app(), list(sys.argv[1:] if arguments is None else arguments))
    loading.settle()
    sys.exit(status)

"""Runs one of the application commands in this process."""

import json
from pathlib import Path

import typer
from typer.testing import CliRunner

EXAMPLES = Path(__file__).parents[1] / "examples"


def printed(command, *arguments):
    app = typer.Typer()
    app.command()(command)
    ran = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert ran.exit_code == 0, ran.output
    return ran.stdout


def answered(command, *arguments):
    return json.loads(printed(command, *arguments, "--json"))

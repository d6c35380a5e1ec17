"""nrpwf template"""

from pathlib import Path
from typing import Annotated

import typer

from nrpwf.cli import terminal
from nrpwf.errors import InputError


def template(
    ward: Annotated[
        Path | None, typer.Argument(metavar="[WARD.xlsx]", help="A new file. Default: ward.xlsx.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT.xlsx", help="The same, but it may exist.")
    ] = None,
    sample: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Fill in an invented ward: paper, small, realistic or twelve-hour."
        ),
    ] = None,
) -> None:
    """Write a ward workbook to fill in."""
    from nrpwf import jobs
    from nrpwf.reporting.inputs import BLANK_WARD
    from nrpwf.reporting.saving import unused_path
    from nrpwf.samples import sample_ward

    if ward and output:
        raise InputError("Name the new workbook once: with -o, or without.")
    contents = BLANK_WARD if sample is None else sample_ward(sample)
    path = output or ward or unused_path(Path("ward.xlsx"))
    saved = jobs.save_ward(contents, path, overwrite=output is not None)
    terminal.announce(saved)
    terminal.say(f'{"To plan it," if sample else "Fill it in, then"} run: nrpwf plan "{saved.path}"')

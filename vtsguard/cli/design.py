"""`vtsguard design`."""

from pathlib import Path
from typing import Annotated

import typer


def register(app: typer.Typer) -> None:
    app.command()(design)


def design(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A design study, or an existing canal's configuration.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    html: Annotated[Path | None, typer.Option(metavar="PAGE", help="Also write a page with plots.")] = None,
) -> None:
    """Size a canal, or draw up an existing one's declared draught and meeting chart."""
    from vtsguard.studies.design.study import run_study
    from vtsguard.studies.output import deliver

    deliver(*run_study(file), as_json=as_json, page=html)

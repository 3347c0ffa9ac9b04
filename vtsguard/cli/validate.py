"""`vtsguard validate`."""

from pathlib import Path
from typing import Annotated

import typer


def register(app: typer.Typer) -> None:
    app.command()(validate)


def validate(
    config: Annotated[Path, typer.Argument(metavar="CONFIG", help="The canal's configuration.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Check a configuration and the files that it names, and print each leg's limits."""
    import json
    import time

    from vtsguard.cli._limits import describe, report
    from vtsguard.settings.loading import load

    found = report(load(config), config.parent, time.time())
    print(json.dumps(found) if as_json else describe(found))

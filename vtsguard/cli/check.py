from pathlib import Path
from typing import Annotated

import typer


def check(
    config: Annotated[Path, typer.Argument(help="The canal's configuration.")],
    situation: Annotated[Path, typer.Argument(help="A JSON file with the time, weather, request and traffic.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the advisory as JSON.")] = False,
) -> None:
    """Give one advisory for a situation in a file."""
    import json

    import vtsguard

    advisory = vtsguard.check(config, situation)
    if as_json:
        print(json.dumps(advisory))
    else:
        from vtsguard.cli._advisory import print_advisory

        print_advisory(advisory)


def register(app: typer.Typer) -> None:
    app.command()(check)

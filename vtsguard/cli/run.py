"""`vtsguard run`"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Level(StrEnum):
    debug = "debug"
    info = "info"
    warning = "warning"
    error = "error"


def run(
    config: Annotated[Path, typer.Argument(metavar="CONFIG", help="The canal's configuration.")],
    log_level: Annotated[Level, typer.Option(case_sensitive=False, help="The least that is logged.")] = Level.info,
    as_json: Annotated[bool, typer.Option("--json", help="Log as JSON even on a terminal.")] = False,
) -> None:
    """Run the live service.

    SIGTERM or Ctrl-C stops it cleanly. SIGHUP reads the configuration again.
    """
    import asyncio
    import logging

    from vtsguard.service.logs import configure_logging
    from vtsguard.service.process import serve

    configure_logging(log_level, as_json=as_json)
    try:
        asked_to_stop = asyncio.run(serve(config))
    finally:
        logging.shutdown()  # so that an error is the last thing shown
    if not asked_to_stop:
        raise typer.Exit(1)


def register(app: typer.Typer) -> None:
    app.command()(run)

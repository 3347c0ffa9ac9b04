"""`vtsguard demo`"""

from math import isfinite
from pathlib import Path
from typing import Annotated

import typer

from vtsguard.errors import InputError

_FASTEST = 300


def _port_option(part: str, usual: int) -> typer.models.OptionInfo:
    text = f"The {part}'s port on loopback; 0 is any. By default {usual}, or any if that is taken."
    option: typer.models.OptionInfo = typer.Option(min=0, max=65535, metavar="PORT", help=text)
    return option


def demo(
    duration: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="End after this long in real time. By default, when the story is told."),
    ] = None,
    keep_running: Annotated[
        bool, typer.Option("--keep-running", help="Go on with random traffic after the story, until Ctrl-C.")
    ] = False,
    rate: Annotated[
        float, typer.Option(metavar="N", help=f"Seconds of canal time in a real one, 1 to {_FASTEST}.")
    ] = 60,
    console_port: Annotated[int | None, _port_option("console", 8080)] = None,
    broker_port: Annotated[int | None, _port_option("broker", 1883)] = None,
    journal: Annotated[Path | None, typer.Option(metavar="DIR", help="Keep the journal, in this new folder.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the MQTT messages, one a line.")] = False,
) -> None:
    """Run the whole service on a made-up canal, with simulated traffic and a fast clock.

    It prints the console's address, tells two hours of traffic in two minutes, and ends with a summary.
    """
    if not 1 <= rate <= _FASTEST:
        raise InputError(f"--rate: must be from 1 to {_FASTEST}")
    if duration is not None and not (isfinite(duration) and duration > 0):
        raise InputError("--duration: must be more than 0 seconds; --keep-running runs without end")
    if duration is not None and keep_running:
        raise InputError("give --duration or --keep-running, not both")

    import asyncio
    import logging

    from vtsguard.service.logs import configure_logging
    from vtsguard.sim.demo.live import play
    from vtsguard.sim.demo.script import LENGTH_S
    from vtsguard.sim.demo.stage import Options

    configure_logging("error")  # the commentary tells of the alerts
    duration_s = None if keep_running else duration or LENGTH_S / rate
    try:
        sound = asyncio.run(play(Options(rate, duration_s, console_port, broker_port, journal, as_json)))
    finally:
        logging.shutdown()
    if not sound:
        raise typer.Exit(1)


def register(app: typer.Typer) -> None:
    app.command()(demo)

"""`vtsguard capacity`."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def register(app: typer.Typer) -> None:
    app.command()(capacity)


class _Bar:
    """Drawn in place on a terminal. A log gets a line for each quarter."""

    def __init__(self) -> None:
        self._live, self._quarters = sys.stderr.isatty(), 0

    def __call__(self, done: int, total: int) -> None:
        if self._live:
            line = f"simulating [{'#' * (30 * done // total):<30}] {done} of {total} runs"
            print(line if done < total else " " * len(line), end="\r", file=sys.stderr, flush=True)
        elif 4 * done // total > self._quarters:
            self._quarters = 4 * done // total
            print(f"simulated {done} of {total} runs", file=sys.stderr)


def capacity(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A capacity study.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    html: Annotated[Path | None, typer.Option(metavar="PAGE", help="Also write a page with plots.")] = None,
    formula_only: Annotated[bool, typer.Option("--formula-only", help="Leave out the simulation.")] = False,
    seed: Annotated[int | None, typer.Option(min=0, metavar="N", help="In place of the file's own.")] = None,
) -> None:
    """Find how long ships wait at a canal, and what letting them meet saves."""
    from vtsguard.studies.capacity.study import run_study
    from vtsguard.studies.output import check_page, deliver

    check_page(html)
    deliver(*run_study(file, _Bar(), simulate=not formula_only, seed=seed), as_json=as_json, page=html)

"""`vtsguard init`."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from vtsguard.bundled import bundled
from vtsguard.errors import InputError


def register(app: typer.Typer) -> None:
    app.command()(init)


def init(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Where to write it; - is standard output.")] = Path(
        "canal.toml"
    ),
) -> None:
    """Write a commented configuration to start from. An existing file is never overwritten."""
    example = (bundled("config") / "canal-example.toml").read_bytes()
    if str(file) == "-":
        sys.stdout.buffer.write(example)
        return
    try:
        if not file.parent.exists():
            file.parent.mkdir(parents=True)
        with file.open("xb") as new:
            new.write(example)
    except FileExistsError:
        cause = "is a folder" if file.is_dir() else "exists already, and was left as it is"
        raise InputError(f"{file}: {cause}; name a new file") from None
    except OSError as error:
        raise InputError(f"{file}: cannot be written: {error.strerror}") from None
    print(f"Wrote {file}. Put your canal in it, then check it with: vtsguard validate {shlex.quote(str(file))}")

"""`vtsguard operator`: the console's accounts."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from vtsguard.errors import InputError

File = Annotated[Path, typer.Argument(metavar="FILE", help="The file that `accounts` in [console] names.")]
Name = Annotated[str, typer.Argument(metavar="NAME", help="As the journal will show it.")]


def add(file: File, name: Name) -> None:
    """Add an operator, or change a password. It is asked for, or read from standard input."""
    from vtsguard.console import accounts

    if not accounts.is_name(name):
        raise InputError(f"{name!r}: a name has 1 to {accounts.MAX_NAME_LENGTH} printable characters, no outer spaces")
    known = accounts.read_accounts(file) if file.exists() else {}
    if sys.stdin.isatty():
        password = typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        password = sys.stdin.readline().rstrip("\r\n")
    if len(password) < accounts.MIN_PASSWORD_LENGTH:
        raise InputError(f"the password must have at least {accounts.MIN_PASSWORD_LENGTH} characters")
    accounts.write_accounts(file, {**known, name: accounts.hash_password(password)})
    print(f"Changed the password of {name} in {file}." if name in known else f"Added {name} to {file}.")


def remove(file: File, name: Name) -> None:
    """Remove an operator, whose open pages are then signed out."""
    from vtsguard.console import accounts

    known = accounts.read_accounts(file)
    if known.pop(name, None) is None:
        raise InputError(f"{file}: has no operator {name!r}; it has {', '.join(known) or 'none'}")
    accounts.write_accounts(file, known)
    print(f"Removed {name} from {file}.")


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="Add or remove an account for the console.", no_args_is_help=True, rich_markup_mode=None)
    group.command()(add)
    group.command()(remove)
    app.add_typer(group, name="operator")

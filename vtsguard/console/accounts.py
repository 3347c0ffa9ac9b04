"""The operators' file: a line for each, `name:scrypt:salt:hash`."""

import hashlib
import hmac
import os
import re
import secrets
import tempfile
import unicodedata
from collections.abc import Mapping
from pathlib import Path

from vtsguard.errors import InputError

MAX_NAME_LENGTH = 64
MIN_PASSWORD_LENGTH = 10
NOBODY = f"scrypt:{'0' * 32}:{'0' * 64}"  # checked for an unknown name, so that it takes as long as a known one

_LINE = re.compile(r"(?P<name>.+):(?P<hash>scrypt:[0-9a-f]{32}:[0-9a-f]{64})")


def is_name(name: str) -> bool:
    return 0 < len(name) <= MAX_NAME_LENGTH and name.isprintable() and name == name.strip()


def _hash(password: str, salt: bytes) -> str:
    # These costs are what `scrypt` means in the file. Other costs would need another label.
    secret = unicodedata.normalize("NFKC", password).encode(errors="replace")
    return f"scrypt:{salt.hex()}:{hashlib.scrypt(secret, salt=salt, n=2**14, r=8, p=5, dklen=32).hex()}"


def hash_password(password: str) -> str:
    return _hash(password, secrets.token_bytes(16))


def password_fits(password: str, stored: str) -> bool:
    return hmac.compare_digest(_hash(password, bytes.fromhex(stored.split(":")[1])), stored)


def read_accounts(path: Path) -> dict[str, str]:
    """Each operator's password hash, by name."""
    try:
        text = path.read_text(encoding="utf-8-sig")
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; `vtsguard operator add {path} NAME` makes it") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: not an operators' file: it is not UTF-8") from None
    accounts = {}
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip():
            continue
        found = _LINE.fullmatch(line.strip())
        if not found or not is_name(found["name"]):
            raise InputError(f"{path}, line {number}: not an account as `vtsguard operator add` writes it")
        accounts[found["name"]] = found["hash"]
    return accounts


def write_accounts(path: Path, accounts: Mapping[str, str]) -> None:
    """Replaces the file in one step. A new file is for its owner alone; an old one keeps its owner and mode."""
    path = path.resolve()
    try:
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, path.name)
            draft.touch(0o600)
            with draft.open("w", encoding="utf-8") as file:
                file.writelines(f"{name}:{stored}\n" for name, stored in accounts.items())
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                old = path.stat()
                draft.chmod(old.st_mode)
                if hasattr(os, "chown"):
                    os.chown(draft, old.st_uid, old.st_gid)
            draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None

"""From a file or a payload to a model, or to an error that names the place and the cause."""

import json
import tomllib
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from vtsguard.errors import InputError
from vtsguard.files.text import read_text

M = TypeVar("M", bound=BaseModel)


def validate(data: object, model: type[M]) -> M:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = (f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in error.errors())
        raise InputError("; ".join(faults)) from None


def parse_json(payload: bytes, model: type[M]) -> M:
    try:
        return validate(json.loads(payload), model)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not JSON: {error}") from None


def read_json(path: Path, model: type[M]) -> M:
    text = read_text(path)
    try:
        return parse_json(text.encode(), model)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_toml(path: Path, model: type[M]) -> M:
    text = read_text(path)
    try:
        return validate(tomllib.loads(text), model)
    except (InputError, tomllib.TOMLDecodeError) as error:
        raise InputError(f"{path}: {error}") from None

"""From a file or a payload to a model, or to an InputError that names the place and the cause."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from vtsguard.errors import InputError
from vtsguard.files.documents import Place, load_json, load_toml, toml_lines
from vtsguard.files.text import read_text
from vtsguard.settings.faults import faults_of, place_name
from vtsguard.settings.spelling import MOST_FAULTS, Respelling

MAX_PAYLOAD_BYTES = 2**20

M = TypeVar("M", bound=BaseModel)


class Refused(InputError):
    """Data that does not fit its model. It holds the faults, for a caller that can place them better."""

    def __init__(self, faults: dict[Place, str], data: object) -> None:
        self.faults = faults
        self.sentences = {
            place: f"{place_name(place, data)}: {cause}" if place else cause for place, cause in faults.items()
        }
        super().__init__(" | ".join(self.sentences.values()))


def validate(data: object, model: type[M]) -> M:
    respelling = Respelling(model)
    data = respelling.of(data)
    faults = respelling.faults
    try:
        checked = model.model_validate(data)
    except ValidationError as error:
        for place, cause in faults_of(error, data, MOST_FAULTS).items():
            if len(faults) < MOST_FAULTS and not (place in respelling.explained and cause == "is missing"):
                faults.setdefault(place, cause)
        raise Refused(faults, data) from None
    if faults:
        raise Refused(faults, data)
    return checked


def parse_json(payload: bytes, model: type[M]) -> M:
    """For payloads off the network: whatever the bytes are, it raises nothing but InputError."""
    if len(payload) > MAX_PAYLOAD_BYTES:
        raise InputError(f"the message is larger than the limit of {MAX_PAYLOAD_BYTES} bytes")
    if not payload.strip():
        raise InputError("the message is empty")
    try:
        data = load_json(payload.decode("utf-8-sig"))
    except UnicodeDecodeError as error:
        raise InputError(f"not valid JSON: byte {error.start + 1} is not UTF-8") from None
    except ValueError as error:
        raise InputError(str(error)) from None
    return validate(data, model)


def read_json(path: Path, model: type[M]) -> M:
    return _read(path, model, load_json, lambda text: {})


def read_toml(path: Path, model: type[M]) -> M:
    return _read(path, model, load_toml, toml_lines)


def _read(path: Path, model: type[M], load: Callable[[str], object], index: Callable[[str], dict[Place, int]]) -> M:
    text = read_text(path)
    try:
        data = load(text)
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    try:
        return validate(data, model)
    except Refused as refused:
        lines = index(text)
        found = [(_line(place, lines), sentence) for place, sentence in refused.sentences.items()]
        found.sort(key=lambda fault: fault[0])
        told = (f"{path}: line {line}: {sentence}" if line else f"{path}: {sentence}" for line, sentence in found)
        raise InputError("\n".join(told)) from None


def _line(place: Place, lines: dict[Place, int]) -> int:
    """The line of the value or else of the nearest table around it, or 0."""
    place = tuple(step.lower() if isinstance(step, str) else step for step in place)
    return next((lines[place[:depth]] for depth in range(len(place), 0, -1) if place[:depth] in lines), 0)

"""Says in plain words what pydantic found, and where."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from vtsguard.files.documents import Place
from vtsguard.files.words import printable, quoted, suggestion
from vtsguard.settings.base import Fault

_CAUSES = {
    "missing": "is missing",
    "extra_forbidden": "unknown key",
    "greater_than": "must be more than {gt}, not {typed}",
    "greater_than_equal": "must be at least {ge}, not {typed}",
    "less_than": "must be less than {lt}, not {typed}",
    "less_than_equal": "must be at most {le}, not {typed}",
    "finite_number": "must be a finite number",
    "float_type": "must be a number, not {typed}",
    "float_parsing": "must be a number, not {typed}",
    "int_type": "must be a whole number, not {typed}",
    "int_parsing": "must be a whole number, not {typed}",
    "int_from_float": "must be a whole number, not {typed}",
    "bool_type": "must be true or false, not {typed}",
    "bool_parsing": "must be true or false, not {typed}",
    "string_type": "must be text, in quotation marks",
    "string_unicode": "is not valid Unicode text",
    "string_too_short": "must not be empty",
    "string_too_long": "must be at most {max_length} characters long",
    "too_short": "must have at least {min_length}, not {actual_length}",
    "too_long": "must have at most {max_length}, not {actual_length}",
    "model_type": "must be a table of keys and values (in JSON, an object)",
    "model_attributes_type": "must be a table of keys and values (in JSON, an object)",
    "dict_type": "must be a table of keys and values (in JSON, an object)",
}
_NAMING_KEYS = ("id", "name", "mmsi")
_QUOTED_WORD = re.compile("'([^']*)'")


def faults_of(error: ValidationError, data: object, most: int) -> dict[Place, str]:
    faults: dict[Place, str] = {}
    for found in error.errors(include_url=False)[: most * 10]:
        place = _within(data, found["loc"], is_missing=found["type"] == "missing")
        if found["type"] == "too_short" and any(other[: len(place)] == place for other in faults):
            continue  # the list is short only of the items that were refused
        inner, cause = _explain(found, found.get("ctx", {}))
        faults.setdefault(place + inner, cause)
    return faults


def place_name(place: Place, data: object) -> str:
    """Such as `canal.legs[id 3].width_m`. An item with no id, name or MMSI goes by its index, from 0."""
    name = ""
    for step in place:
        data = _child(data, step)
        if isinstance(step, str):
            name += f".{printable(step)}"
            continue
        table = data if isinstance(data, dict) else {}
        key = next((key for key in _NAMING_KEYS if isinstance(table.get(key), str | int)), None)
        name += f"[{key} {printable(str(table[key]))}]" if key else f"[{step}]"
    return name.removeprefix(".")


def _explain(found: Mapping[str, Any], context: Mapping[str, Any]) -> tuple[Place, str]:
    """The cause, and how much farther in than pydantic says it lies."""
    kind, value = found["type"], found["input"]
    if kind == "value_error":
        error = context["error"]
        return error.place if isinstance(error, Fault) else (), str(error)
    if kind in ("literal_error", "enum") and (words := _QUOTED_WORD.findall(context["expected"])):
        return (), f"cannot be {_shown(value)}{suggestion(value if isinstance(value, str) else '', words)}"
    if kind == "union_tag_not_found":
        return (context["discriminator"].strip("'"),), "is missing"
    if kind == "union_tag_invalid":
        advice = suggestion(context["tag"], _QUOTED_WORD.findall(context["expected_tags"]))
        return (context["discriminator"].strip("'"),), f"cannot be {quoted(context['tag'])}{advice}"
    if kind in ("tuple_type", "list_type"):
        hint = " (in TOML, each table of a list begins with [[double brackets]])" if isinstance(value, dict) else ""
        return (), f"must be a list{hint}"
    if kind in _CAUSES:
        return (), _CAUSES[kind].format(typed=_shown(value), **{key: _shown(item) for key, item in context.items()})
    return (), found["msg"].replace("Input should", "must").replace("String should", "must")


def _shown(value: object) -> str:
    if isinstance(value, str):
        return quoted(value)
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, int | float):
        return printable(repr(value).removesuffix(".0"))
    return "a table" if isinstance(value, dict) else "a list" if isinstance(value, list) else "a date or time"


def _within(data: object, location: Place, *, is_missing: bool) -> Place:
    """Drops the steps that pydantic adds for its own ends, such as which member of a union it tried."""
    place: Place = ()
    for depth, step in enumerate(location, start=1):
        is_there = step in data if isinstance(data, dict) else isinstance(data, list) and isinstance(step, int)
        if is_there or (is_missing and depth == len(location)):
            place += (step,)
            data = _child(data, step)
    return place


def _child(data: object, step: str | int) -> object:
    if isinstance(data, dict):
        return data.get(step)
    return data[step] if isinstance(data, list) and isinstance(step, int) and step < len(data) else None

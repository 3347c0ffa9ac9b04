"""Respells keys and keywords as a model has them, before the model checks the values.

Letter case, spaces and punctuation do not matter in either. The pass also refuses what pydantic would let through
or explain badly: unknown keys, and text or `true` where a number belongs.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, PlainValidator, RootModel, WrapValidator

from vtsguard.files.documents import Place
from vtsguard.files.words import closest, fold, quoted, suggestion
from vtsguard.settings.base import Text

MOST_FAULTS = 10

_OWN_READERS = (BeforeValidator, PlainValidator, WrapValidator)
_READS_ITSELF = BeforeValidator(lambda value: value)  # marks a field that has a reader of its own


class _Keys(NamedTuple):
    types: dict[str, Any]  # by the key's proper spelling
    spellings: dict[str, str]  # folded, to proper


class Respelling:
    """One pass over one document."""

    def __init__(self, model: type[BaseModel]) -> None:
        self._model = model
        self.faults: dict[Place, str] = {}
        self.explained: set[Place] = set()  # keys that are missing only because they are misspelt

    def of(self, data: object) -> object:
        return self._value(data, self._model, ())

    def _value(self, value: object, kind: Any, place: Place) -> object:
        origin, arguments = get_origin(kind), get_args(kind)
        if origin is Annotated:
            if any(isinstance(note, _OWN_READERS) for note in arguments[1:]) and not isinstance(value, dict):
                return value
            return self._value(value, arguments[0], place)
        if origin in (Union, UnionType):
            return self._one_of(value, arguments, place)
        if origin is Literal and isinstance(value, str):
            return _keyword(value, arguments)
        if _is_model(kind):
            if issubclass(kind, RootModel):
                return self._value(value, kind.model_fields["root"].annotation, place)
            return self._table(value, kind, place) if isinstance(value, dict) else value
        if origin in (tuple, list, Sequence) and arguments and isinstance(value, list):
            is_fixed = origin is tuple and arguments[-1] is not Ellipsis
            kinds = arguments if is_fixed else arguments[:1] * len(value)
            if len(kinds) == len(value):
                return [self._value(item, kinds[index], (*place, index)) for index, item in enumerate(value)]
        elif origin in (dict, Mapping) and arguments and isinstance(value, dict):
            return self._mapping(value, arguments[0], arguments[1], place)
        elif kind in (float, int) and isinstance(value, str | bool):
            typed = f"the text {quoted(value)}" if isinstance(value, str) else str(value).lower()
            self._refuse(place, f"must be a number, not {typed}")
        elif kind in (str, bool) and isinstance(value, str):
            return value.strip()
        return value

    def _one_of(self, value: object, members: tuple[Any, ...], place: Place) -> object:
        if value is None or (NoneType in members and Text in members and isinstance(value, str) and not value.strip()):
            return None
        fitting = [member for member in members if member is not NoneType]
        if len(fitting) > 1:
            fitting = [member for member in fitting if _may_be(value, member)]
        return self._value(value, fitting[0], place) if len(fitting) == 1 else value

    def _table(self, table: dict[Any, object], model: type[BaseModel], place: Place) -> dict[Any, object]:
        keys = _keys(model)
        given: dict[Any, object] = {}
        unknown = []
        for typed, value in table.items():
            key = typed if typed in keys.types else keys.spellings.get(fold(str(typed)))
            if key is None:
                unknown.append(typed)
            elif key not in given:
                given[key] = value
            elif isinstance(value, dict) and isinstance(other := given[key], dict) and other.keys().isdisjoint(value):
                given[key] = other | value  # [Canal] above [[canal.legs]]
            else:
                self._refuse((*place, key), f"is given twice, once as {quoted(str(typed))}")
        respelt = {key: self._value(value, keys.types[key], (*place, key)) for key, value in given.items()}
        if model.model_config.get("extra") != "forbid" or _reshapes_input(model):
            return respelt | {typed: table[typed] for typed in unknown}
        for typed in unknown[: max(MOST_FAULTS - len(self.faults), 0)]:
            self._unknown_key(str(typed), model, place)
        return respelt

    def _mapping(self, table: dict[Any, object], key_kind: Any, kind: Any, place: Place) -> dict[Any, object]:
        respelt: dict[Any, object] = {}
        for typed, value in table.items():
            key = self._value(typed, key_kind, place) if get_origin(key_kind) is Literal else typed
            if key in respelt:
                self._refuse((*place, str(key)), f"is given twice, once as {quoted(str(typed))}")
            respelt[key] = self._value(value, kind, (*place, str(key)))
        return respelt

    def _unknown_key(self, typed: str, model: type[BaseModel], place: Place) -> None:
        known = _keys(model).types
        homes = [home for home, other in _tables(self._model).items() if fold(typed) in _keys(other).spellings]
        if homes and not closest(typed, known, likeness=0.8):
            where = " or ".join(home or "the top level" for home in homes[:3])
            self._refuse((*place, typed), f"unknown key here; it belongs in {where}")
            return
        self._refuse((*place, typed), f"unknown key{suggestion(typed, known)}")
        if meant := closest(typed, known):
            self.explained.add((*place, meant))

    def _refuse(self, place: Place, cause: str) -> None:
        if len(self.faults) < MOST_FAULTS:
            self.faults[place] = cause


def _is_model(kind: Any) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel)


def _keyword(typed: str, words: tuple[Any, ...]) -> str:
    if typed in words:
        return typed
    folded = fold(typed)
    return next((word for word in words if isinstance(word, str) and fold(word) == folded), typed)


def _may_be(value: object, kind: Any) -> bool:
    """Whether this member of a union has the value's shape and, for a table, its keywords."""
    if get_origin(kind) is Annotated:
        return _may_be(value, get_args(kind)[0])
    if get_origin(kind) in (tuple, list, Sequence):
        return isinstance(value, list)
    if not isinstance(value, dict):
        return not (isinstance(value, list) or _is_model(kind) or get_origin(kind) in (dict, Mapping))
    if not _is_model(kind):
        return get_origin(kind) in (dict, Mapping)
    keys = _keys(kind)
    for typed, item in value.items():
        field = keys.types.get(keys.spellings.get(fold(str(typed)), ""))
        is_tag = get_origin(field) is Literal and isinstance(item, str)
        if is_tag and _keyword(item, get_args(field)) not in get_args(field):
            return False
    return True


def _reshapes_input(model: type[BaseModel]) -> bool:
    return any(check.info.mode != "after" for check in model.__pydantic_decorators__.model_validators.values())


@cache
def _keys(model: type[BaseModel]) -> _Keys:
    model.model_rebuild()  # resolves forward references, since the models put off building
    checks = model.__pydantic_decorators__.field_validators.values()
    read_by_model = {name for check in checks if check.info.mode != "after" for name in check.info.fields}
    keys = _Keys({}, {})
    for name, field in model.model_fields.items():
        key = field.alias or name
        has_reader = name in read_by_model or any(isinstance(note, _OWN_READERS) for note in field.metadata)
        keys.types[key] = Annotated[field.annotation, _READS_ITSELF] if has_reader else field.annotation
        keys.spellings[fold(name)] = keys.spellings[fold(key)] = key
    return keys


@cache
def _tables(model: type[BaseModel]) -> dict[str, type[BaseModel]]:
    """Every table of a document, by its dotted name."""
    tables: dict[str, type[BaseModel]] = {}

    def look(kind: Any, name: str) -> None:
        if not _is_model(kind):
            for argument in get_args(kind):
                look(argument, name)
        elif name.count(".") < 4 and not issubclass(kind, RootModel):
            tables[name] = kind
            for key, inner in _keys(kind).types.items():
                look(inner, f"{name}.{key}" if name else key)

    look(model, "")
    return tables

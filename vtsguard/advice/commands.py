"""What operators can order. Each returns a sentence that says what was done, or raises InputError."""

from collections.abc import Callable
from typing import TypeVar

from vtsguard.advice.desk import Desk
from vtsguard.advice.inputs import Action, OperatorCommand
from vtsguard.advice.rules.closure import Closure
from vtsguard.advice.state import Booking, Override
from vtsguard.advice.wording import clock
from vtsguard.errors import InputError
from vtsguard.picture import silence
from vtsguard.picture.geometry import Leg, to_space
from vtsguard.picture.weather import FIELDS, Entry

MAX_OBSTRUCTIONS = 200

T = TypeVar("T")


def _given(value: T | None) -> T:
    """The model has already refused a command that lacks what its action needs."""
    assert value is not None
    return value


def leg_named(desk: Desk, name: str) -> Leg:
    if name not in desk.scene.canal.by_id:
        raise InputError(f"there is no leg {name}; the legs are {', '.join(desk.scene.canal.by_id)}")
    return desk.scene.canal.by_id[name]


def _booking(desk: Desk, command: OperatorCommand) -> Booking:
    if command.mmsi not in desk.bookings:
        raise InputError(f"MMSI {command.mmsi} has no open request")
    return desk.bookings[command.mmsi]


def _cancel(desk: Desk, command: OperatorCommand, operator: str) -> str:
    booking = _booking(desk, command)
    desk.end(booking, "cancelled")
    desk.state.declined.append(booking.mmsi)
    return f"The request of {desk.scene.voyage(booking).vessel.label} is cancelled."


def _acknowledge(desk: Desk, command: OperatorCommand, operator: str) -> str:
    alert = desk.state.alerts.get(_given(command.alert_id))
    if alert is None:
        raise InputError(f"there is no alert {command.alert_id}; it may have been resolved")
    if alert.acknowledged_by is None:
        alert.acknowledged_by, alert.acknowledged_at = operator, desk.scene.now
        desk.outbox.append(alert.message(desk.scene.now))
    return f"Alert {alert.id} is acknowledged by {alert.acknowledged_by}."


def _override(desk: Desk, command: OperatorCommand, operator: str) -> str:
    booking = _booking(desk, command)
    label = desk.scene.voyage(booking).vessel.label
    if command.verdict is None and booking.override is None:
        raise InputError(f"{label} has no override to lift")
    if command.verdict == "go" and "journal" in desk.state.troubles:
        raise InputError("no clearance can be given while the journal cannot be written")
    if booking.entered_at is None and not (command.verdict == "go" == booking.verdict):
        booking.plan = None
        desk.free_way()
    booking.gist = ""
    if command.verdict is None:
        booking.override, booking.withdrawn = None, False
        return f"The override for {label} is lifted."
    booking.override = Override(command.verdict, operator, _given(command.reason), desk.scene.now, None)
    return f"The verdict for {label} is now {command.verdict}."


def _close_leg(desk: Desk, command: OperatorCommand, operator: str) -> str:
    leg, now = leg_named(desk, _given(command.leg)), desk.scene.now
    if command.until is not None and command.until <= now:
        raise InputError("until: that time has passed")
    desk.state.closures[leg.id] = Closure(operator, command.reason, now, command.until)
    desk.scene.touch(leg.index)
    desk.free_way()
    return f"Leg {leg.id} is closed{f' until {clock(command.until, now)}' if command.until else ''}."


def _open_leg(desk: Desk, command: OperatorCommand, operator: str) -> str:
    leg = leg_named(desk, _given(command.leg))
    if desk.state.closures.pop(leg.id, None) is None:
        raise InputError(f"leg {leg.id} is not closed")
    desk.scene.touch(leg.index)
    desk.free_way()
    return f"Leg {leg.id} is open."


def _replace_obstructions(desk: Desk) -> None:
    desk.scene.place_obstructions()
    for leg in desk.scene.canal.legs:
        desk.scene.touch(leg.index)
    desk.free_way()


def _declare_obstruction(desk: Desk, command: OperatorCommand, operator: str) -> str:
    scene, obstruction, declared = desk.scene, _given(command.obstruction), desk.state.obstructions
    if obstruction.id in scene.fixed and obstruction.id not in declared:
        raise InputError(f"obstruction {obstruction.id} is in the configuration; give this one another id")
    if len(declared) >= MAX_OBSTRUCTIONS and obstruction.id not in declared:
        raise InputError(f"the limit of {MAX_OBSTRUCTIONS} declared obstructions is reached")
    away_m = min(leg.distance_m(to_space(*obstruction.position)) - leg.settings.width_m / 2 for leg in scene.canal.legs)
    if away_m > 1000 + max(obstruction.length_m, obstruction.width_m):
        raise InputError(f"obstruction.position: that is {away_m / 1000:.1f} km from the canal; it is [lat, lon]")
    declared[obstruction.id] = (obstruction, operator)
    _replace_obstructions(desk)
    box = scene.fixed[obstruction.id]
    return f"Obstruction {obstruction.id} is declared at km {(box.from_m + box.to_m) / 2000:.1f}."


def _remove_obstruction(desk: Desk, command: OperatorCommand, operator: str) -> str:
    name = _given(command.obstruction_id)
    if desk.state.obstructions.pop(name, None) is None:
        configured = name in desk.scene.fixed
        raise InputError(
            f"obstruction {name} {'is in the configuration; remove it there' if configured else 'is not declared'}"
        )
    _replace_obstructions(desk)
    return f"Obstruction {name} is removed."


def _enter_weather(desk: Desk, command: OperatorCommand, operator: str) -> str:
    values, now = _given(command.weather), desk.scene.now
    if all(getattr(values, size) is None for size, _ in FIELDS.values()):
        raise InputError(f"weather: give at least one of {', '.join(size for size, _ in FIELDS.values())}")
    for name in command.legs or ():
        leg_named(desk, name)
    until = now + command.valid_for_min * 60
    desk.scene.sky.enter(Entry(values, command.legs, operator, now, until))
    desk.state.weather_due = now
    return f"The weather is entered, until {clock(until, now)}."


def _release(desk: Desk, command: OperatorCommand, operator: str) -> str:
    if not silence.release(desk.scene.fleet, _given(command.mmsi)):
        raise InputError(f"MMSI {command.mmsi} is not a lost target")
    desk.free_way()
    return f"MMSI {command.mmsi} is released."


ACTIONS: dict[Action, Callable[[Desk, OperatorCommand, str], str]] = {
    "cancel": _cancel,
    "acknowledge": _acknowledge,
    "override": _override,
    "close_leg": _close_leg,
    "open_leg": _open_leg,
    "declare_obstruction": _declare_obstruction,
    "remove_obstruction": _remove_obstruction,
    "enter_weather": _enter_weather,
    "release": _release,
}

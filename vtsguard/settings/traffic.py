"""The `[traffic]` table."""

from typing import Literal

from vtsguard.settings.base import Model


class TrafficSettings(Model):
    min_length_m: float = 50
    timing_margin_min: float = 5
    warm_up_s: float = 30
    fallback_draught_m: float | None = None
    ship_register: str | None = None  # a CSV file, relative to the configuration
    approach_m: float = 5000  # a ship heading for an entrance gets an advisory from this far off
    corridor_margin_m: float = 100  # how far beyond the top of the slope a ship still counts as in the canal
    lost_after_s: float = 180  # silence after which a ship under way is a lost target
    edge_m: float = 1000  # this near her exit, a ship that falls silent is taken to have faded out
    restore_after_s: float = 60  # how long a cause must stay away before a clearance returns or an alert resolves
    escalate_after_s: float = 120  # an unacknowledged warning then becomes an alarm
    policy: Literal["first_come", "convoy"] = "first_come"
    max_wait_min: float = 360  # a convoy never pushes another ship's wait past this

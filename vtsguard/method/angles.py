"""Angles off a ship's track: 0° from ahead, 180° from astern, either side."""


def off_track(from_deg: float, track_deg: float) -> float:
    """The angle, 0..180, of something that comes from the bearing `from_deg`."""
    return abs((from_deg - track_deg + 180) % 360 - 180)


def off_axis(angle_deg: float) -> float:
    """An angle off the track folded to 0..90, so that ahead and astern are alike."""
    return min(angle_deg, 180 - angle_deg)

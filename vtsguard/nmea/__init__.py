"""Bytes to reports: framing, time stamps, AIS and weather."""

"""Simulated ships and weather that speak real NMEA."""

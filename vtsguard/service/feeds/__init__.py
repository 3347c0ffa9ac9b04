"""Sockets and serial lines that bring NMEA."""

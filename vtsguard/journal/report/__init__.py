"""The incident report: one HTML file."""

"""Decision support for a Vessel Traffic Service on a sea canal."""

__version__ = "0.1.0"

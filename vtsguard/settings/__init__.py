"""The configuration and the files that it names."""

"""The published description of the topics: `python -m vtsguard.service.api docs/api` writes it."""

"""Where the data that ships with vtsguard lies."""

from pathlib import Path


def bundled(folder: str) -> Path:
    """`tables` or `config`: inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    return package / folder if (package / folder).is_dir() else package.parent / folder

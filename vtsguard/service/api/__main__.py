import sys
from pathlib import Path

from vtsguard.service.api.document import documents

if len(sys.argv) != 2:
    sys.exit("usage: python -m vtsguard.service.api FOLDER")
for name, text in documents().items():
    (Path(sys.argv[1]) / name).write_text(text, encoding="utf-8")

"""The units that earlier runs have replayed. A journal is the user's own: it is believed."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any
from uuid import uuid4

_VERSION = 3


class Journal:
    """A folder of files with a line for each unit. Each run adds a file, so folders join by copying."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._path = folder / f"{uuid4().hex}.units"
        self.lines = {line for path in folder.glob("*.units") for line in path.read_bytes().splitlines()}

    @staticmethod
    def digest(*inputs: Any) -> bytes:
        """A line starts with this, of everything that its unit read. So an edit has the unit done again."""
        return hashlib.sha256(json.dumps([_VERSION, *inputs]).encode()).hexdigest().encode()

    def add(self, line: bytes) -> None:
        with self._path.open("ab") as file:
            file.write(line + b"\n")
            file.flush()
            os.fsync(file.fileno())

"""A study on disk. A run's file is named after all that decides its result, so unlike runs are never mixed."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from hybridfjsp.experiments.design import Design, Run, digest_of
from hybridfjsp.experiments.one_run import Record
from hybridfjsp.io.disk.files import about, require_writable, write_text
from hybridfjsp.models.basics.errors import InputError, warn
from hybridfjsp.models.basics.version import __version__

_SETTINGS_FILE = "study.json"


class StudyFolder:
    def __init__(self, path: Path, design: Design) -> None:
        self.path, self._design = path, design
        self._settings = {"format": "hybridfjsp-study", "hybridfjsp": __version__, **design.settings._asdict()}

    def check(self) -> None:
        """Refuses a folder that holds anything but this study."""
        with about(self.path):
            if not self.path.exists():
                return
            if not self.path.is_dir():
                raise InputError("this is a file; name a folder for the study")
            saved = _read(self.path / _SETTINGS_FILE)
            if saved is None and any(entry.name[0] != "." for entry in self.path.iterdir()):
                raise InputError(f"the folder holds files, but no readable {_SETTINGS_FILE}; name a new or empty one")
            for name, value in self._settings.items():
                if saved is not None and saved.get(name) != value:
                    theirs, ours = ("none" if each is None else each for each in (saved.get(name), value))
                    mend = "go on with the same settings, or name another folder"
                    raise InputError(f"the study in this folder has {name} {theirs}, not {ours}; {mend}")

    def create(self) -> None:
        with about(self.path):
            self.path.mkdir(parents=True, exist_ok=True)
            write_text(self.path / _SETTINGS_FILE, json.dumps(self._settings, indent=2) + "\n")
            (self.path / "runs").mkdir(exist_ok=True)
        require_writable(self._file(self._design.runs[0]))

    def load(self, run: Run) -> Record | None:
        """None where the run is still to do, or to try again."""
        file = self._file(run)
        record = _read(file) if file.exists() else {"error": None}
        if record is not None and "error" in record:
            return None
        if record is None or not self._is_whole(run, record):
            warn(f"{file} is damaged, so its run is done again")
            return None
        return record

    def save(self, run: Run, outcome: Record) -> Record:
        record = self._identity(run) | outcome
        write_text(self._file(run), json.dumps(record) + "\n")
        return record

    def _is_whole(self, run: Run, record: Record) -> bool:
        try:
            points = np.array(record["points"], float)
            float(record["seconds"])
        except (KeyError, TypeError, ValueError):
            return False
        fits = points.shape[1:] == (len(self._design.shops[run.shop].objectives),) and np.isfinite(points).all()
        return bool(fits) and self._identity(run).items() <= record.items()

    def _identity(self, run: Run) -> Record:
        shop, entrant = self._design.shops[run.shop], self._design.entrants[run.entrant]
        return self._design.settings.stated() | {
            "shop": shop.name,
            "shop_digest": shop.digest,
            "objectives": list(shop.objectives),
            "name": entrant.name,
            "method": entrant.method,
            "parameters": dict(entrant.parameters),
            "source_digest": entrant.source,
            "run": run.number,
            "seed": self._design.seed(run),
        }

    def _file(self, run: Run) -> Path:
        identity = self._identity(run)
        words = _slug(identity["shop"]), _slug(identity["name"]), str(run.number), digest_of(identity)
        return self.path / "runs" / f"{'_'.join(words)}.json"


def _slug(name: str) -> str:
    """As much of a name as every file system takes."""
    return re.sub(r"[^A-Za-z0-9]+", "-", name)[:40].strip("-") or "x"


def _read(file: Path) -> dict[str, Any] | None:
    try:
        document = json.loads(file.read_bytes())
    except (FileNotFoundError, ValueError, RecursionError):
        return None
    return document if isinstance(document, dict) else None

"""The benchmark files and their best known values. HYBRIDFJSP_DATA names the folder that holds them."""

import csv
import json
import os
import sys
from pathlib import Path

import moocore
import numpy as np

import hybridfjsp as hf


def data_folder() -> Path:
    folder = os.environ.get("HYBRIDFJSP_DATA")
    if not folder:
        print("Skipped: set HYBRIDFJSP_DATA to the folder of benchmark files (see docs/performance.md).")
        sys.exit(0)
    return Path(folder)


def reference_fronts(folder: str) -> dict[str, list[list[float]]]:
    return json.loads((data_folder() / folder / "fronts.json").read_text())


def known_values(folder: str = "") -> dict[str, tuple[float, float]]:
    """The best known lower and upper bound of each file."""
    with (data_folder() / folder / "reference.csv").open() as file:
        return {row["file"]: (float(row["lower"]), float(row["upper"])) for row in csv.DictReader(file)}


def points(result: hf.Result) -> list[list[float]]:
    return [[schedule.makespan or 0, schedule.energy or 0] for schedule in result.front]


def hypervolume_ratio(front: list[list[float]], reference: list[list[float]]) -> float:
    """Both fronts are scaled by the reference's best and worst values, and measured up to (1.1, 1.1)."""
    if not front:
        return 0.0
    ideal, nadir = np.min(reference, axis=0), np.max(reference, axis=0)
    ours, theirs = (moocore.hypervolume((np.array(x) - ideal) / (nadir - ideal), ref=1.1) for x in (front, reference))
    return float(ours / theirs)

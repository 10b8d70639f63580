"""The shops that come from fixed seeds. `python -m benchmarks.generated` makes their reference fronts anew."""

import json
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

import moocore
import numpy as np

import hybridfjsp as hf
from benchmarks.public import digest_of

Front = list[list[float]]

# Jobs, machines, operations a job, and the most machines for one operation. They span Brandimarte's sizes.
SHOPS = {
    "g60": (10, 6, 6, 3),
    "g90": (15, 8, 6, 3),
    "g100": (20, 5, 5, 5),
    "g150": (10, 10, 15, 5),
    "g180": (30, 5, 6, 2),
    "g240": (20, 10, 12, 5),
    "g300": (30, 15, 10, 5),
}
TINY = {"t6": (3, 3, 2, 2), "t8": (4, 3, 2, 2), "t9": (3, 3, 3, 2), "t10": (5, 4, 2, 3), "t12": (4, 4, 3, 2)}
_LONG_OPERATIONS = {"pause": True, "breaks": True, "holiday": True, "weights": True}
_FRONTS = Path(__file__).with_name("reference_fronts.json")
_LONG_RUN = 1_200_000  # iterations times operations: over a minute of one core


@cache
def shop(name: str) -> hf.Instance:
    if name == "demo":
        return hf.read(name)
    jobs, machines, operations, flexibility = (SHOPS | TINY)[name]
    speeds = 2 if name in TINY else 4
    return hf.generate(jobs, machines, operations, flexibility=flexibility, speeds=speeds, seed=1, name=name)


def plant(orders: int, kind: str, **links: int) -> hf.Instance:
    """`kind` is "fit" or "pause"."""
    return hf.generate_plant(orders, seed=1, **_LONG_OPERATIONS if kind == "pause" else {}, **links)


@cache
def reference_front(name: str) -> Front:
    saved = json.loads(_FRONTS.read_text(encoding="utf-8"))[name]
    if saved["digest"] != digest_of(shop(name)):
        raise SystemExit(f"{name} is not the shop of its reference front; run `python -m benchmarks.generated`")
    return saved["front"]


def points(result: hf.Result) -> Front:
    return [[schedule.makespan or 0, schedule.energy or 0] for schedule in result.front]


def hypervolume_ratio(front: Front, reference: Front) -> float:
    """Both fronts are scaled by the reference's best and worst values, and measured up to (1.1, 1.1)."""
    if not front:
        return 0.0
    ideal, nadir = np.min(reference, axis=0), np.max(reference, axis=0)
    ours, theirs = (moocore.hypervolume((np.array(x) - ideal) / (nadir - ideal), ref=1.1) for x in (front, reference))
    return float(ours / theirs)


def _long_run(name: str) -> dict[str, object]:
    """The budget is work and not time, so every computer gets the same front."""
    if name in TINY:
        result = hf.solve(shop(name), method="exact", time_limit=600)
        if result.status != "optimal":
            raise SystemExit(f"the front of {name} was not proven")
    else:
        result = hf.solve(shop(name), iterations=_LONG_RUN // shop(name).operation_count, seed=100)
    return {"digest": digest_of(shop(name)), "front": points(result)}


def main() -> None:
    names = [*TINY, "demo", *SHOPS]
    with ProcessPoolExecutor() as pool:
        lines = [f'"{name}": {json.dumps(run)}' for name, run in zip(names, pool.map(_long_run, names), strict=True)]
    _FRONTS.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()

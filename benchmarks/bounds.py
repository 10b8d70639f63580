"""Holds every bound against all schedules of seeded tiny shops: python -m benchmarks.bounds [SHOPS]"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from tests.false_proofs import false_proofs


def main(shops: int = 2_000) -> None:
    with ProcessPoolExecutor() as pool:
        for seed, found in enumerate(pool.map(partial(false_proofs, steps=20), range(shops), chunksize=20)):
            if found:
                sys.exit(f"A bound rules out a schedule of tiny shop {seed}: {found}")
    print(f"No bound rules out any schedule of {shops:,} shops.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))

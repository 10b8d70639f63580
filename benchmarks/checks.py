"""The time that each check takes on 5,000 operations: python -m benchmarks.checks"""

import gc
from timeit import repeat

import hybridfjsp as hf
from hybridfjsp.checking.validating import critical_path, disjunctive_graph
from hybridfjsp.validation.cp.check import CpCheck
from hybridfjsp.validation.graph.check import check_graph
from hybridfjsp.validation.rules.checker import check_schedule
from hybridfjsp.validation.rules.layout import ShopIndex, lay_out


def main() -> None:
    shop = hf.read("huge")
    schedule = hf.solve(shop, method="imod-gwo", iterations=1).recommended
    print(f"{shop.operation_count:,} operations: {hf.validate(shop, schedule).checks}")
    timed = {
        "rule checker (target 1 s)": lambda: check_schedule(lay_out(ShopIndex(shop), schedule), schedule),
        "graph check (target 1 s)": lambda: check_graph(lay_out(ShopIndex(shop), schedule)),
        "graph with heads, tails and slack (target 1 s)": lambda: disjunctive_graph(shop, schedule),
        "critical path (target 1 s)": lambda: critical_path(shop, schedule),
        "CP-SAT check": lambda: CpCheck(shop).check(schedule, 60),
    }
    for name, run in timed.items():
        print(f"{name}: {sorted(repeat(run, gc.enable, number=1, repeat=3))[1]:.2f} s", flush=True)


if __name__ == "__main__":
    main()

"""`exact` beside SCIP and CRGR: `python -m benchmarks.exact [small] [hard] [huge] [growth]`."""

import argparse
import statistics
import time
import tracemalloc
from collections.abc import Callable

import solvers
from benchmarks import scip
from benchmarks.timing import median_s, table
from tests.cases import EXPECTED, SMALL, case

SCIP_LIMIT_S = 20.0


def best_scip(scenario: solvers.Scenario) -> scip.Outcome:
    """The better of the two formulations, which differs from case to case."""
    best = scip.solve(scenario, scip.FORMS[0], SCIP_LIMIT_S)
    for form in scip.FORMS[1:]:
        other = scip.solve(scenario, form, min(best.elapsed_s + 0.1, SCIP_LIMIT_S))
        best = min(best, other, key=lambda run: (max(run.gap, 1.001e-3), run.elapsed_s))
    return best


def small() -> None:
    """The samples with N·K ≤ 24, and fresh deployments of the same sizes."""
    fresh = [(7, 2, 500), (10, 2, 500), (12, 2, 300), (6, 3, 300), (8, 3, 500), (6, 4, 300)]
    groups = {
        "samples": [case(name) for name in SMALL],
        "fresh": [solvers.random_scenario(n, k, delta_m=d, seed=n + k) for n, k, d in fresh],
    }
    for group, scenarios in groups.items():
        rows, ratios = [], []
        for scenario in scenarios:
            peer = best_scip(scenario)
            own_s, own = median_s(solvers.solve, scenario, "exact")
            ratio = peer.elapsed_s / own_s
            ratios += [ratio] * (peer.elapsed_s > 0.2)
            rows.append(
                f"{scenario.name} | {peer.sum_rate:.3f} | {peer.gap:.2%} | {peer.elapsed_s:.2f} s"
                f" | {own.sum_rate:.3f} | {own_s * 1e3:.0f} ms | {ratio:.1f}×"
            )
        table("case | SCIP rate | SCIP gap | SCIP time | exact rate | exact time | ratio", rows)
        mean = statistics.geometric_mean(ratios)
        print(f"{group}: {mean:.0f}× over the {len(ratios)} where SCIP needs more than 0.2 s\n")


def hard() -> None:
    """`exact` gets a tenth of SCIP's time at 10 × 5, and half at 20 × 8."""
    rows = []
    for scenario, share in (
        (case("wide-10x5"), 0.1),
        (solvers.random_scenario(10, 5, delta_m=400, seed=1), 0.1),
        (case("large-20x8"), 0.5),
        (solvers.random_scenario(20, 8, delta_m=400, seed=1), 0.5),
    ):
        peer = best_scip(scenario)
        own = solvers.solve(scenario, "exact", time_limit_s=share * SCIP_LIMIT_S)
        known = EXPECTED.get(scenario.name, {}).get("best_known")
        rows.append(
            f"{scenario.name} | {f'{known:.2f}' if known else ''} | {peer.sum_rate:.2f}"
            f" | {peer.gap:.2%} | {peer.elapsed_s:.1f} s"
            f" | {own.sum_rate:.2f} | {own.gap:.2%} | {own.elapsed_s:.2f} s"
        )
    table("case | best known | SCIP rate | gap | time | exact rate | gap | time", rows)


def huge() -> None:
    """100 SUs on 16 bands, 10 s each. Memory is measured apart, because tracing slows a run."""
    scenario, rows = solvers.random_scenario(100, 16), []
    for algorithm in ("crgr", "exact"):
        result = solvers.solve(scenario, algorithm, time_limit_s=10)
        tracemalloc.start()
        solvers.solve(scenario, algorithm, time_limit_s=10)
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        bound = f"{result.upper_bound:.0f}" if result.upper_bound else ""
        rows.append(
            f"{algorithm} | {result.sum_rate:.0f} | {bound} | {result.elapsed_s:.2f} s"
            f" | {peak_mb:.0f} MB"
        )
    table("algorithm | rate | bound | time | peak allocated", rows)


def growth() -> None:
    """Medians over three deployments with Δ = 300 m and a limit of 5 s."""
    rows = []
    for users, bands in ((5, 3), (10, 3), (10, 8), (15, 3), (20, 3), (20, 8), (40, 8), (200, 64)):
        scenarios = [solvers.random_scenario(users, bands, seed=seed) for seed in range(3)]
        cells = [f"{users} × {bands}"]
        for algorithm in ("exact", "crtp", "crgr"):
            runs = [solvers.solve(each, algorithm, time_limit_s=5) for each in scenarios]
            cells.append(f"{statistics.median(run.elapsed_s for run in runs):.2f} s")
            if algorithm == "exact":
                cells.append(f"{statistics.median(run.gap or 0 for run in runs):.1%}")
        started_s = time.perf_counter()
        count = solvers.count_regions(scenarios[0])
        cells.append(f"{time.perf_counter() - started_s:.2f} s" + " (estimate)" * (not count.exact))
        rows.append(" | ".join(cells))
    table("N × K | exact | its gap | CRTP | CRGR | region count", rows)


PARTS: dict[str, Callable[[], None]] = {f.__name__: f for f in (small, hard, huge, growth)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    names = parser.parse_args().parts or list(PARTS)
    if not set(names) <= set(PARTS):
        parser.error(f"a part must be one of {', '.join(PARTS)}")
    solvers.solve(case("table-4x3"))
    for name in names:
        PARTS[name]()

"""Operation counts and growth of Sawitzki's algorithm, beside the paper's Theorems 1 and 4."""

import argparse
from collections.abc import Iterator

import numpy as np
from _symbolic import Case, timed
from _tables import print_table

SERIES = [
    ("path:2^k", "low-first", [8, 16, 32, 64]),
    ("path:2^k", "high-first", [8, 16, 32, 64]),
    ("grid:2^k,2^k", "low-first", [2, 3, 4, 5]),
    ("grid:2^k,2^k", "high-first", [4, 8, 16, 24]),
]
HEADER = "graph", "order", "k", "n", "operations", "operations / n²", "peak nodes / n"


def exponent(n: list[int], values: list[float]) -> str:
    """The slope between the last two sizes, on logarithmic axes."""
    return f"{np.log(values[-1] / values[-2]) / np.log(n[-1] / n[-2]):.1f}"


def rows(most: int | None, growth: list[list[str]]) -> Iterator[list[object]]:
    for family, order, sizes in SERIES:
        bits, runs = [], []
        for k in sizes[:most]:
            case = Case(family, {"k": k})
            if not (run := timed(case, 60, method="sawitzki", order=order)):
                break
            n = (run.figures[0] - 1).bit_length()
            peer = timed(case, 60, check=False)
            operations, peak = run.work["operations"], run.work["peak_nodes"]
            counts = f"{operations:,}", f"{operations / n**2:.1f}", f"{peak // n:,}"
            ratio = f"{run.to_relation / peer.to_relation:.3g}"
            yield [f"`{family}`", order, k, n, *counts, f"{run.to_relation:.2f}", ratio]
            bits.append(n)
            runs.append((operations, run.to_relation, peak))
        growth.append([f"`{family}`", order, *(exponent(bits, x) for x in zip(*runs, strict=True))])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    slopes: list[list[str]] = []
    measured = rows(2 if parser.parse_args().quick else None, slopes)
    print_table([*HEADER, "seconds", "time / `auto`'s"], measured)
    claims = "operations (paper: 2)", "time (paper: at most 3)", "peak nodes (paper: 1)"
    print_table(["exponent of n", "order", *claims], slopes)

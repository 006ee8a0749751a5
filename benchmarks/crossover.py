"""Where symbolic overtakes explicit on a grid with a wall, which is no product.

Writes docs/images/crossover.png. With --quick, it takes small sizes and leaves that file alone.
"""

import argparse
import io
import sys
from collections.abc import Iterator
from pathlib import Path

from _tables import print_table
from matplotlib.figure import Figure
from PIL import Image

import symapsp as sa

ROOT = Path(__file__).resolve().parents[1]
MODEL = ROOT / "examples" / "models" / "walled-grid.toml"
SIZES = [*range(2, 11), 12, 14, 16, 18, 20]
QUICK_SIZES = [2, 3, 14]


def check(sweep: sa.Sweep) -> None:
    """The engines must agree, and the diameter is the way round the wall, corner to corner."""
    diameters = {row.value: 5 * 2 ** (row.value - 1) - 1 for row in sweep}
    if sweep.values("diameter") != diameters:
        sys.exit(f"An answer is missing or wrong.\n{sweep}")


def rows(sweep: sa.Sweep) -> Iterator[list[object]]:
    for ours, theirs in zip(sweep.rows[::2], sweep.rows[1::2], strict=True):
        rival = ["too large", ""]
        if theirs.seconds is not None:
            rival = [f"{theirs.seconds:.2g}", f"{theirs.seconds / ours.seconds:.2g}"]
        times = f"{ours.seconds:.2g}", *rival
        yield [ours.value, f"{ours.nodes:,}", *times, f"{ours.size_s:,}", ours.width_s]


def picture(sweep: sa.Sweep) -> Image.Image:
    """With a palette, which makes the file a third of the size."""
    figure, drawn = Figure(figsize=(11, 3.6), layout="constrained"), io.BytesIO()
    sweep.plot(axes=figure.subplots(1, 3))
    figure.suptitle("A $2^k × 2^k$ grid with a wall, one thread")
    figure.savefig(drawn, dpi=150)
    return Image.open(drawn).convert("RGB").quantize(256)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    quick = parser.parse_args().quick
    sweep = sa.sweep(MODEL, "k", QUICK_SIZES if quick else SIZES)
    check(sweep)
    times = "symbolic, s", "explicit, s", "explicit / symbolic"
    print_table(["k", "nodes", *times, "size of S", "width of S"], rows(sweep))
    image = picture(sweep)
    if not quick:
        image.save(ROOT / "docs" / "images" / "crossover.png", optimize=True)


if __name__ == "__main__":
    main()

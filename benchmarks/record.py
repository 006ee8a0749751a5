"""Runs benchmarks, and puts what they print into docs/figures, after `<!-- table: NAME -->`.

NAME is a script's name, with any arguments: `<!-- table: reach --seconds 5 -->`. So one script can
fill several places, which are then recorded together or one by one.
"""

import argparse
import re
import subprocess
import sys
from pathlib import Path

from explicit._base.atomic import atomic_path

HERE = Path(__file__).resolve().parent
PAGES = sorted(HERE.parent.glob("docs/figures/*.md"))
TABLE = r"<!-- table: {} -->\n(?:(?:(?!<!-- table).)*?<!-- end -->\n)?"


def places() -> dict[str, Path]:
    """The page of each table."""
    found: dict[str, Path] = {}
    for page in PAGES:
        for name in re.findall(r"<!-- table: (.+?) -->", page.read_text(encoding="utf-8")):
            if name in found:
                sys.exit(f"The table {name} stands in {found[name]} and in {page}. Keep one.")
            found[name] = page
    return found


def record(name: str, page: Path) -> None:
    script, *arguments = name.split()
    command = [sys.executable, "-X", "utf8", str(HERE / f"{script}.py"), *arguments]
    printed = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
    table = f"<!-- table: {name} -->\n\n{printed.strip()}\n\n<!-- end -->\n"
    pattern = re.compile(TABLE.format(re.escape(name)), re.DOTALL)
    text = pattern.sub(lambda _: table, page.read_text(encoding="utf-8"))
    with atomic_path(page) as scratch:
        Path(scratch).write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="scripts, or single tables; by default all")
    asked, tables = set(parser.parse_args().names), places()
    known = {name: {name, name.split()[0]} for name in tables}
    if unknown := asked.difference(*known.values()):
        parser.error(f"no table is called {min(unknown)}. There are: {', '.join(tables)}.")
    for name, page in tables.items():
        if not asked or asked & known[name]:
            print(name, flush=True)
            record(name, page)


if __name__ == "__main__":
    main()

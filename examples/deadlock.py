"""Finds the deadlock of the dining philosophers, and a shortest trace that leads to it."""

from pathlib import Path

import symapsp as sa

n = 20
table = sa.load(Path(__file__).parent / "models" / "philosophers.toml", n=n)
print(f"{n} philosophers reach {table.number_of_nodes():,} states")

# In the only deadlock, everybody holds the left fork.
stuck = table.deadlocks()
assert list(stuck) == [(1,) * n]

# A search from one set to another needs no distances between all pairs.
for rule, state in table.start().trace(stuck):
    print("".join(".LB"[holds] for holds in state), rule or "start")  # no fork, the left, or both

assert table.start().distance(stuck) == n

"""Checks Peterson's algorithm in temporal logic, and prints a run for each claim that fails."""

from pathlib import Path

import symapsp as sa

MODEL = Path(__file__).parent / "models" / "peterson.toml"
BOTH = "u.pc[0] == 'critical' and u.pc[1] == 'critical'"

g = sa.load(MODEL)
assert g.start() <= sa.ctl.AG(~g.nodes(BOTH))
print(f"Mutual exclusion holds in all {g.number_of_nodes()} states.")

broken = sa.load(MODEL, bug=1)
assert not broken.start() <= sa.ctl.AG(~broken.nodes(BOTH))
print("\nWith bug = 1 it fails:")
for rule, state in broken.start().trace(broken.nodes(BOTH)):
    print(f"  {rule or 'start':16} {state[0]:9} {state[1]}")

waiting, critical = g.nodes("u.pc[0] == 'waiting'"), g.nodes("u.pc[0] == 'critical'")
assert not waiting <= sa.ctl.AF(critical)
print("\nProcess 0 can wait for ever, if one process is never run:")
print(waiting.lasso(within=~critical))

each_runs = [g.nodes("u.ran == 0"), g.nodes("u.ran == 1")]
assert g.start() <= sa.ctl.AG(~waiting | sa.ctl.AF(critical, fair=each_runs))
print("\nIf both run again and again, it always enters.")

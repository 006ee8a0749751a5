"""Planken, de Weerdt and van der Krogt, "Computing All-Pairs Shortest Paths by Leveraging Low
Treewidth", and the baselines of its experiments.

The paper numbers the vertices so that the last is eliminated first, and so do these modules.
"""

"""Saturation on diagrams with a level for each field and distances on the edges.

Ciardo and Siminiceanu, "Using Edge-Valued Decision Diagrams for Symbolic Generation of Shortest
Paths". Levels count from 0 at the top. Nothing here depends on a manager of OBDDs, except the
conversions in `bits`.
"""

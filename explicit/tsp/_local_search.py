"""2-opt and Or-opt over neighbour lists, with don't-look bits.

A tour is an array of cities with its inverse, `place`. Every move is made of reversals, each of
the shorter side of the cycle, so the tour may come to run backwards through the array:
`step` is 1 or -1 to say which way.

Or-opt moves a stretch of any length. With asymmetric costs it keeps the stretch's direction,
and 2-opt pays for each arc that it turns round. An arc that costs -inf is never removed.
"""

from typing import Any

import numpy as np

from explicit._base.jit import kernel
from explicit.tsp._points import Costs, between
from explicit.tsp._random import advance

# A move must save this share of the arcs it removes, so that rounding cannot make moves cycle.
_MARGIN = 1 - 1e-11


@kernel
def _beside(tour: np.ndarray, place: np.ndarray, city: int, step: int) -> int:
    at = place[city] + step
    return np.intp(tour[0 if at == len(tour) else at])  # type: ignore[return-value]


@kernel
def _exchange(tour: np.ndarray, place: np.ndarray, a: int, b: int, c: int) -> None:
    """Turn a b ... c d into a c ... b d, whichever way that runs through the array."""
    n = len(tour)
    low, high = np.intp(place[b]), np.intp(place[c])
    if tour[low - 1] != a:
        low, high = high, low
    size = (high - low) % n + 1
    if 2 * size > n:
        low, high, size = (high + 1) % n, (low - 1) % n, n - size
    for _ in range(size // 2):
        u, v = tour[low], tour[high]
        tour[low], tour[high] = v, u
        place[v], place[u] = low, high
        low = low + 1 if low + 1 < n else np.intp(0)
        high = high - 1 if high > 0 else np.intp(n - 1)


@kernel
def _move(
    cost: Costs,
    symmetric: bool,
    near: np.ndarray,
    near_cost: np.ndarray,
    tour: np.ndarray,
    place: np.ndarray,
    a: int,
    step: int,
) -> tuple[Any, Any, Any, Any, Any]:
    """Make the first move found that shortens the tour and replaces the arc a b by a c.

    The tour runs a b ... p c ... Returns c and the other cities whose arcs changed, or -1s.
    """
    n = len(tour)
    b = _beside(tour, place, a, step)
    ab = between(cost, a, b)
    for i in range(near.shape[1]):
        c, ac = np.intp(near[a, i]), near_cost[a, i]
        if ac >= ab:
            break

        # 2-opt: a b ... c d becomes a c ... b d.
        d = _beside(tour, place, c, step)
        old, new = ab + between(cost, c, d), ac + between(cost, b, d)
        if new < old and not symmetric:
            u = b
            while u != c:
                v = _beside(tour, place, u, step)
                old, new, u = old + between(cost, u, v), new + between(cost, v, u), v
        if new < old * _MARGIN:
            _exchange(tour, place, a, b, c)
            return c, b, d, d, d

        # Or-opt: the stretch b ... p goes next to e, which must lie in c ... a.
        p = _beside(tour, place, c, -step)
        removed = ab + between(cost, p, c)
        reach = (place[a] - place[c]) * step
        reach += n if reach < 0 else 0
        for j in range(near.shape[1]):
            e, added = np.intp(near[p, j]), ac + near_cost[p, j]
            if added >= removed:
                break
            ahead = (place[e] - place[c]) * step
            ahead += n if ahead < 0 else 0
            if ahead > reach:
                continue
            if e != c:
                f = _beside(tour, place, e, -step)
                if added + between(cost, f, b) < (removed + between(cost, f, e)) * _MARGIN:
                    _exchange(tour, place, a, b, f)  # a f ... c p ... b e
                    _exchange(tour, place, a, f, c)  # a c ... f p ... b e
                    _exchange(tour, place, f, p, b)  # a c ... f b ... p e
                    return c, b, p, e, f
            if symmetric and e != a:
                f = _beside(tour, place, e, step)
                if added + between(cost, b, f) < (removed + between(cost, e, f)) * _MARGIN:
                    _exchange(tour, place, a, b, e)  # a e ... c p ... b f
                    _exchange(tour, place, a, e, c)  # a c ... e p ... b f
                    return c, b, p, e, f
    return -1, -1, -1, -1, -1


@kernel
def improve(
    cost: Costs,
    symmetric: bool,
    near: np.ndarray,
    near_cost: np.ndarray,
    tour: np.ndarray,
    awake: np.ndarray,
    moves: int = 2**62,
) -> bool:
    """Shorten `tour` in place until no city that is `awake` starts a move; a move wakes its own.

    `near[a]` lists the neighbours of a, nearest first, and `near_cost[a]` their costs from a.
    Returns False if it stopped after so many `moves`; another call goes on from there.
    """
    n = len(tour)
    place, queue = np.empty(n, np.int32), np.empty(n, np.int32)
    head, waiting, step = 0, 0, np.intp(1)
    for at in range(n):
        place[tour[at]] = at
        if awake[tour[at]]:
            queue[waiting] = tour[at]
            waiting += 1
    while waiting and moves:
        a = np.intp(queue[head])
        head, waiting = (head + 1) % n, waiting - 1
        awake[a] = False
        for side in range(2 if symmetric else 1):
            way = -step if side else step
            touched = _move(cost, symmetric, near, near_cost, tour, place, a, way)
            if touched[0] >= 0:
                moves -= 1
                if _beside(tour, place, a, step) != touched[0]:
                    step = -step
                for city in (a, *touched):
                    if not awake[city]:
                        awake[city] = True
                        queue[(head + waiting) % n] = city
                        waiting += 1
                break
    if step < 0:
        for at in range(n // 2):
            tour[at], tour[n - 1 - at] = tour[n - 1 - at], tour[at]
    return waiting == 0


@kernel
def close_gaps(
    cost: Costs,
    penalty: float,
    near: np.ndarray,
    state: np.uint64,
    tries: int,
    tour: np.ndarray,
    awake: np.ndarray,
) -> None:
    """Move each missing arc of a symmetric tour about by random 2-opt moves until it closes.

    `improve` cannot, since a move that only shifts the gap saves nothing.
    """
    n = len(tour)
    place = np.empty(n, np.int32)
    for at in range(n):
        place[tour[at]] = at
    for at in range(n):
        a, b = np.intp(tour[at - 1]), np.intp(tour[at])
        while tries and between(cost, a, b) >= penalty:
            tries -= 1
            state, spin = advance(state)
            if spin < 0.5:
                a, b = b, a
            degree = 1
            while degree < near.shape[1] and between(cost, a, near[a, degree]) < penalty:
                degree += 1
            state, spin = advance(state)
            c = np.intp(near[a, int(spin * degree)])
            step = np.intp(1 if _beside(tour, place, a, np.intp(1)) == b else -1)
            d = _beside(tour, place, c, step)
            if d != a and between(cost, c, d) >= 0:
                _exchange(tour, place, a, b, c)
                awake[a] = awake[b] = awake[c] = awake[d] = True
                a = d

// Algorithms 12 and 14 to 16 of Grgurovic's thesis, and the two updates that it compares them with.
//
// Only the core of OpenCL 1.2 is used, and single precision, so that any GPU will do.
// Every kernel works on the items from `first` up to `last`. A work-group has LANES work-items,
// which is a power of two. Matrices have n columns.

#define CELL(row, column) ((size_t)(row) * n + (column))
#define ONE_ITEM_EACH(item) const ulong item = first + get_global_id(0); if (item >= last) return
#define ONE_GROUP_EACH(item) const ulong item = first + get_group_id(0); if (item >= last) return

// The next number of SplitMix64.
uint advance(ulong *state) {
    ulong mixed = *state += 0x9E3779B97F4A7C15UL;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9UL;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBUL;
    return (mixed ^ (mixed >> 31)) >> 32;
}

// rand() of the thesis, in (0, 1]. It is a hash, so the lanes share no state.
float draw(uint key, uint lane) {
    uint mixed = key + lane * 0x9E3779B9u;
    mixed = (mixed ^ (mixed >> 16)) * 0x21F0AAADu;
    mixed = (mixed ^ (mixed >> 15)) * 0x735A2D97u;
    return ((mixed >> 8) + 1) * 0x1p-24f;
}

// The largest, or else the sum, of one value from each lane.
float reduce(float value, int largest, local float *values) {
    const int y = get_local_id(0);
    values[y] = value;
    for (int span = LANES / 2; span > 0; span /= 2) {
        barrier(CLK_LOCAL_MEM_FENCE);
        if (y < span)
            values[y] = largest ? fmax(values[y], values[y + span]) : values[y] + values[y + span];
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    value = values[0];
    barrier(CLK_LOCAL_MEM_FENCE);
    return value;
}

// Algorithm 14: equation (5.1) for an ant that has visited nothing. A work-group for each row.
kernel void initialize(ulong first, ulong last, int n, global const float *tau,
                       global const float *appeal, float alpha, global float *chance) {
    local float values[LANES];
    ONE_GROUP_EACH(x);
    float strongest = FLT_MIN, total = 0;  // scaled by the strongest trail, no power overflows
    for (int j = get_local_id(0); j < n; j += LANES)
        strongest = fmax(strongest, tau[CELL(x, j)]);
    strongest = reduce(fmin(strongest, 0x1p120f), 1, values);
    for (int j = get_local_id(0); j < n; j += LANES) {
        const float trail = fmin(tau[CELL(x, j)] / strongest, 1.0f);
        total += chance[CELL(x, j)] = (alpha == 1 ? trail : pow(trail, alpha)) * appeal[CELL(x, j)];
    }
    total = fmax(reduce(total, 0, values), FLT_MIN);
    for (int j = get_local_id(0); j < n; j += LANES) {
        const float share = chance[CELL(x, j)] / total;
        chance[CELL(x, j)] = share >= NEGLIGIBLE ? share : 0;
    }
}

// A city's bid to come next. A city whose chance is zero bids minus its cost, so the nearest wins
// once all chances are zero.
typedef struct { float value; int city; } Bid;

// Equation (5.2) keeps the larger of two bids. The classical roulette keeps one in proportion to
// its value and gives it the sum of both, which over any tree of merges draws by equation (5.1).
Bid merge(Bid a, Bid b, int independent, uint key, uint lane) {
    if (independent || a.value <= 0 || b.value <= 0)
        return b.value > a.value || (b.value == a.value && b.city < a.city) ? b : a;
    a.value += b.value;
    if (draw(key, lane) * a.value <= b.value)
        a.city = b.city;
    return a;
}

// Algorithm 15. A work-group for each ant x; its lane y looks after the cities y, y + LANES, ...
// `visited` has a bit for each city.
kernel void construct(ulong first, ulong last, int n, global const float *cost, float least,
                      int closed, int first_city, int last_city, global const float *chance,
                      int independent, int by_length, ulong seed, local uint *visited,
                      global int *tours, global int *arc, global float *score,
                      global float *lengths) {
    local Bid bids[LANES];
    ONE_GROUP_EACH(x);
    const int y = get_local_id(0);
    int start = first_city >= 0 ? first_city : (int)(x % n);
    if (start == last_city)
        start = (start + 1) % n;
    for (int word = y; word <= n / 32; word += LANES)
        visited[word] = (word == start / 32 ? 1u << start % 32 : 0)
                      | (last_city >= 0 && word == last_city / 32 ? 1u << last_city % 32 : 0);
    ulong state = seed + x * 0xD1342543DE82EF95UL;
    int here = start;
    float quality = 0, length = 0, lost = 0;
    for (int k = 0; k < n; k++) {
        barrier(CLK_LOCAL_MEM_FENCE);
        const uint key = advance(&state);
        Bid best = {-FLT_MAX, n};
        for (int j = y; j < n; j += LANES) {
            if (visited[j / 32] >> j % 32 & 1)
                continue;
            const float p = chance[CELL(here, j)];
            const Bid bid = {p == 0 ? -cost[CELL(here, j)] : independent ? p * draw(key, j) : p, j};
            best = merge(best, bid, independent, key, j);
        }
        bids[y] = best;
        for (int span = LANES / 2; span > 0; span /= 2) {
            barrier(CLK_LOCAL_MEM_FENCE);
            if (y < span)
                bids[y] = merge(bids[y], bids[y + span], independent, key, n + span + y);
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        const int city = k == n - 1 ? start : bids[0].city < n ? bids[0].city : last_city;
        if (y == 0) {
            visited[city / 32] |= 1u << city % 32;
            tours[CELL(x, k)] = here;
            arc[CELL(x, city)] = here;
            if (closed || k < n - 1) {
                const float w = cost[CELL(here, city)], sum = length + (w - lost);
                lost = (sum - length) - (w - lost);  // Kahan's summation
                length = sum;
                quality += 1 / fmax(w, least);
            }
        }
        here = city;
    }
    if (y == 0) {
        lengths[x] = length;
        score[x] = by_length ? 1 / fmax(length, least) : quality;
    }
}

// Algorithm 16: the owner of column x looks up each ant's one arc into x.
kernel void by_arc(ulong first, ulong last, int n, int ants, global float *tau, float keep,
                   global const int *arc, global const float *score) {
    ONE_ITEM_EACH(x);
    for (int k = 0; k < n; k++)
        tau[CELL(k, x)] *= keep;
    for (int k = 0; k < ants; k++)
        tau[CELL(arc[CELL(k, x)], x)] += score[k];
}

// The atomic update, in three steps. Ants add fixed-point numbers of two words, since core OpenCL
// has atomic sums only of 32-bit integers, and since those do not depend on who comes first.
kernel void sum_scores(ulong first, ulong last, int ants, global const float *score,
                       global float *total) {
    local float values[LANES];
    ONE_GROUP_EACH(only);
    float sum = 0;
    for (int k = get_local_id(0); k < ants; k += LANES)
        sum += score[k];
    sum = reduce(sum, 0, values);
    if (get_local_id(0) == 0)
        *total = fmax(sum, FLT_MIN);
}

kernel void add_atomically(ulong first, ulong last, int n, global const int *arc,
                           global const float *score, global const float *total,
                           volatile global uint *pending) {
    ONE_ITEM_EACH(step);
    const ulong amount = (ulong)(score[step / n] / *total * 0x1p62f);
    const size_t cell = CELL(arc[step], step % n);
    const uint low = amount, before = atomic_add(pending + 2 * cell, low);
    atomic_add(pending + 2 * cell + 1, (uint)(amount >> 32) + (before + low < low));
}

kernel void settle(ulong first, ulong last, global float *tau, float keep,
                   global const float *total, global uint2 *pending) {
    ONE_ITEM_EACH(cell);
    const uint2 sum = pending[cell];
    tau[cell] = keep * tau[cell] + (sum.y * 0x1p-30f + sum.x * 0x1p-62f) * *total;
    pending[cell] = (uint2)(0, 0);
}

// Scatter to gather: the owner of each cell reads all the tours.
kernel void by_gathering(ulong first, ulong last, int n, int ants, global float *tau, float keep,
                         global const int *tours, global const float *score) {
    ONE_ITEM_EACH(cell);
    const int i = cell / n, j = cell % n;
    float level = keep * tau[cell];
    for (int k = 0; k < ants; k++) {
        global const int *tour = tours + CELL(k, 0);
        int used = (tour[n - 1] == i) & (tour[0] == j);
        for (int step = 0; step < n - 1; step++)
            used |= (tour[step] == i) & (tour[step + 1] == j);
        if (used)
            level += score[k];
    }
    tau[cell] = level;
}

// Algorithm 12, on one work-item. The first n items are the rows, and the others the ants.
kernel void in_sequence(ulong first, ulong last, int n, global float *tau, float keep,
                        global const int *tours, global const float *score) {
    for (ulong item = first; item < last; item++)
        for (int step = 0; step < n; step++)
            if (item < n)
                tau[CELL(item, step)] *= keep;
            else
                tau[CELL(tours[CELL(item - n, step ? step - 1 : n - 1)],
                         tours[CELL(item - n, step)])] += score[item - n];
}

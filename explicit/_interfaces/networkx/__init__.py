"""The NetworkX back end. `import networkx` loads this module, so it must import nothing."""

FUNCTIONS = (
    "all_pairs_all_shortest_paths",
    "all_pairs_bellman_ford_path",
    "all_pairs_bellman_ford_path_length",
    "all_pairs_dijkstra",
    "all_pairs_dijkstra_path",
    "all_pairs_dijkstra_path_length",
    "all_pairs_shortest_path",
    "all_pairs_shortest_path_length",
    "average_shortest_path_length",
    "floyd_warshall",
    "floyd_warshall_numpy",
    "floyd_warshall_predecessor_and_distance",
    "johnson",
    "wiener_index",
)


def info() -> dict[str, object]:
    """What NetworkX adds to the documentation of its functions."""
    return {
        "backend_name": "symapsp",
        "project": "symapsp",
        "package": "symapsp",
        "short_summary": "Compiled all-pairs shortest paths.",
        "functions": {name: {} for name in FUNCTIONS},
    }

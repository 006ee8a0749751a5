"""What users hold: graphs, sets, distances and diagrams."""

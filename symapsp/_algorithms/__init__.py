"""Graph algorithms beyond distances, on the events of a graph. None of them lists nodes."""

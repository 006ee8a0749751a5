"""Explicit search of models, nets and Boolean networks: packed states, a frontier at a time."""

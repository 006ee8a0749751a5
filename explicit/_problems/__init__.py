"""The front doors, one module for each problem."""

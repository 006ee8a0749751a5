"""The interfaces of other libraries, served by our solvers."""

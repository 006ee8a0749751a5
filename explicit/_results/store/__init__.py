"""A distance matrix on disk, as a Zarr array that is written block by block."""

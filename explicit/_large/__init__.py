"""Results beyond memory: blocks of rows, and the Zarr store."""

"""Graph files. Each format is a module whose `parse` turns a `Reading` into a `Listing`."""

"""Several shots, each through a filter of its own."""

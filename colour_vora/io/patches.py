"""A file's table of patches."""

from colour_vora.io.formats import patch_tables

__all__ = ["patch_tables"]

"""Moved to terminal.py."""

from colour_vora.cli.terminal import in_flags

__all__ = ["in_flags"]

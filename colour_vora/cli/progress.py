"""Moved to terminal.py."""

from colour_vora.cli.terminal import progress

__all__ = ["progress"]

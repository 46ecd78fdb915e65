"""Filters that can be bought."""

from colour_vora.datasets.stock import isuzu_stock

__all__ = ["isuzu_stock"]

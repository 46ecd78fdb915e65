"""Filters that can be bought."""

from colour_vora.datasets.stock import lee_stock

__all__ = ["lee_stock"]

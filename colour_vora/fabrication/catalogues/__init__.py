"""Stacks of filters that can be bought."""

"""Multilayer coatings that can be made."""

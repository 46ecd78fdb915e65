"""Photographs: decode, flat field, find the chart, register, write the picture."""

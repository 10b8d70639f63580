"""Compiled search: the decoder, IMOD-GWO and local search."""

"""Compiled labeling kernels: arrays in, arrays out."""

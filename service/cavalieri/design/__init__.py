"""Computes the variance of a known shape under a way of cutting it, and makes plans from that."""

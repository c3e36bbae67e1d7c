"""Mergeable tallies, and the distributions that they estimate."""

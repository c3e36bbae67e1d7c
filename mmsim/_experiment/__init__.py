"""Experiment files, sweeps, the scheduling of chunks, and the run folder."""

"""Recorded handle paths, for `unlatch fit`."""

"""Cabinets, drawers, flaps and doors, built from a few figures in a scenario."""

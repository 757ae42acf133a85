"""The scenario file: its keys, and the checks of what it names."""

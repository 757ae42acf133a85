"""Bounds on a tree's size, far above real use, so that a runaway file is refused at once."""

MAX_ELEMENTS = 50_000
"""XML elements in one file."""
MAX_NODES = 10_000
"""Nodes once every subtree is put in its place."""
MAX_DEPTH = 128
"""Levels of nodes, through subtrees."""
MAX_FILES = 200
"""A tree file and all that it includes."""

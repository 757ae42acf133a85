"""Bounds on a tree's size, far above real use, so that a runaway file is refused at once."""

MAX_FILE_BYTES = 2 * 2**20
MAX_FILES = 200
"""Included files."""
MAX_ELEMENTS = 30_000
"""XML elements in a file and all that it includes."""
MAX_NODES = 10_000
"""Nodes once every subtree is put in its place."""
MAX_DEPTH = 128
"""Levels of nodes, through subtrees."""
MAX_PROBLEMS = 500
"""Problems reported for one file."""

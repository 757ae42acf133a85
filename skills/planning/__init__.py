"""Where the base may be, and its path."""

"""The checker's rules, one kind a file."""

"""What the mechanism is, from the path of the tool."""

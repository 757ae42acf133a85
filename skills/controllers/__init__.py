"""One control law a file."""

"""One run: the control loop, its lifecycle and its limits."""

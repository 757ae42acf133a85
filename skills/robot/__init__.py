"""The Robot interface, its state and command, and the model of its body."""

"""Shows a run to a person: in the terminal, or as a film."""

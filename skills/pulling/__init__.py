"""Moving a mechanism whose handle is held."""

"""Adaptive force and velocity control (Karayiannidis et al.; Fahlén and Sunesson 2012)."""

"""Shutting a mechanism, and the evidence that it is shut."""

"""Passing a door that shuts by itself."""

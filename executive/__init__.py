"""Runs a task: command line, scenario files, run loop and lifecycle."""

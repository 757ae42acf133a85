"""Runs a task: command line, scenario files, run loop and lifecycle."""

from executive.ros_shadowing import prefer_own_packages

prefer_own_packages()  # Here, so that it comes first in worker processes too.

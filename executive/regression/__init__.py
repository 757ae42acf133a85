"""Scenarios as regression tests: cases, workers, verdicts and reports."""

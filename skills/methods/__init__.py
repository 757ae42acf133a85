"""The published methods as skills, one module or package each. What they define becomes nodes."""

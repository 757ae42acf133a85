"""The shipped trees, and the code that loads, checks and draws a tree."""

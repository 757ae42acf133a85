"""Lets Groot2, and other monitors of BehaviorTree.CPP, watch a run."""

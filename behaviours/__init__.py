"""py_trees nodes: one thin action per skill, conditions and control flow."""

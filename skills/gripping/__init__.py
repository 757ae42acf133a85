"""Getting hold of a handle, by hook or by gripper, and letting it go."""

"""Other people's URDF models: reading, repairing, and finding their handles."""

"""What runs before Unlatch's own packages may be imported, since a user's file can have one's name."""

"""What a room door needs beyond a pull: its latch, and the way through."""

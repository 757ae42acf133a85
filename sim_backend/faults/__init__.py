"""What a scenario can make go wrong: in the world, at the handle and in the sensors."""

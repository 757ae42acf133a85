"""Opening with some joints passive and the base towing the door (Ahmad, Zhang and Liu 2012)."""

"""What is true now: the canal's geometry, its ships, its weather and its safe width."""

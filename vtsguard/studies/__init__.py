"""Planning studies: design and capacity."""

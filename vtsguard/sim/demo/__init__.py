"""`vtsguard demo`: the real service on a fast clock, with a simulated sea around it."""

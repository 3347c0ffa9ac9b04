"""Fuzz harnesses. From the checkout: `python -m fuzz TARGET -max_total_time=600`."""

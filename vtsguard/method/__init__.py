"""The norms' formulas: numbers in, numbers out."""

"""Speed and memory, measured from outside: `python -m bench [NAME...]`."""

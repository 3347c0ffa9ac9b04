"""The closed-loop simulation: random ports run through the engine, and judged from the ships' true tracks."""

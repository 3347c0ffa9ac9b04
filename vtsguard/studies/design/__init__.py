"""`vtsguard design`: size a new canal, or draw up the limits of an existing one."""

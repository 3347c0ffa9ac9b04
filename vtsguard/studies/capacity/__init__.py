"""The capacity study: how long ships wait, and what letting them meet saves."""

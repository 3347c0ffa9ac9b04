"""The live shell around the engine: feeds, MQTT and the daemon."""

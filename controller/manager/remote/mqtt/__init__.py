"""MQTT: commands and state, Home Assistant's discovery, and hosts that follow each other."""

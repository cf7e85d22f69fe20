"""Working the zones from other programs, by OSC and MQTT."""

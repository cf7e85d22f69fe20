"""OSC over UDP, for Companion, QLab and TouchOSC."""

"""Checks of this computer. They bind no show port and claim no board, so a show may be running."""

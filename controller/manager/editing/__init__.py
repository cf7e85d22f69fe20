"""Changing the venue file of a running controller."""

"""What the controller answers to consoles that look for it."""

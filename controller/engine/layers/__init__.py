"""What can have an LED. `stack.py` puts them in order."""

"""What the engine and the manager say to each other. They import this, and never each other."""

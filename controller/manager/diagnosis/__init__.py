"""What is wrong with a show or its host, and what to do about it, in the installer's words."""

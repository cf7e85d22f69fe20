"""The real-time process: sockets, the frame loop, layers and power."""

"""The rules of receiving: who is one source, what is stale, where a frame ends, who wins."""

"""Effects: what each place looks like at each moment."""

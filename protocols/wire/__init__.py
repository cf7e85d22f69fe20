"""Wire formats: the bytes of Art-Net, sACN and DDP. Nothing here remembers a packet."""

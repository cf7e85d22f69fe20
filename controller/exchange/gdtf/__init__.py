"""A venue as GDTF 1.2 fixture types, and as an MVR 1.6 scene that patches and places them."""

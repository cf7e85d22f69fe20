"""Images and videos, turned into shows through the map."""

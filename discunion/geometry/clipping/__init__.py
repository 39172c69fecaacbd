"""The part of a union of discs that lies inside a window."""

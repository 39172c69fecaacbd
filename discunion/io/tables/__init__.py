"""Tables of numbers, in the formats that people save."""

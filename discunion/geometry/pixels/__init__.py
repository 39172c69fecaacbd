"""Unions as pixels: drawing them, and measuring them 64 pixels at a time."""

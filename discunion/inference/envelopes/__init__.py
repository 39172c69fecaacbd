"""The global envelope test."""

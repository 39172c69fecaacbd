"""The version, which a chain keeps so that no other resumes it."""

__version__ = "0.2.0.dev0"

"""Work shared among processes, and its progress."""

"""Birth–death processes in continuous time."""

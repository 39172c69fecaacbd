"""Images of a union: a file becomes a picture, which is split into two phases and then placed."""

"""The window as cells, for the methods that update one at a time."""

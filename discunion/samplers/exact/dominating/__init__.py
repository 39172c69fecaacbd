"""The dominating processes, which are generated backwards from time 0."""

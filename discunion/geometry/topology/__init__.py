"""The dual complex, its sums and its components, and the engine that keeps them up to date."""

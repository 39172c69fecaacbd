"""From a table with named columns to the numbers of a pattern."""

"""What the samplers share that renew a whole part of a pattern at once."""

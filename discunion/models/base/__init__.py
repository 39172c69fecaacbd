"""What every model is made of, and what samplers and fits may ask of one."""

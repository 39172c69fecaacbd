"""Files and folders of discs, cut into parts that each fit in memory."""

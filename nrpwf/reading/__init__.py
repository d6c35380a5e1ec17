"""Files become grids of cell values; grids become a ward or a roster."""

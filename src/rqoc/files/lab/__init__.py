"""What lies between a problem and an instrument: ports, sample grids, atoms and on-board draws."""

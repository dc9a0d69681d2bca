"""PDL in the world. device.py runs one owner's program, and wires.py ties its quantities to the world."""

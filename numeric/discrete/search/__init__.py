"""What only proposes grids, values and lines. A fault here can make the bounds wider, but not wrong."""

"""What only proposes: efforts, lattices, cells and designs. Nothing here can make a bound wrong."""

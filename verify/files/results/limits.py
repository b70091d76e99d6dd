"""How large a file of results may be."""

MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_ROWS = 1_000_000
MAX_CELLS = 10_000_000
MAX_NUMBER_LENGTH = 2_000
MAX_ALPHA_VECTORS = 100_000
MAX_TABLES = 50
SPARE_ROWS = 1_000  # titles, headers and notes, on top of the rows of numbers

"""A folder for each command: its `work`, its `view`, its `plot`, and its flags in `command`."""

"""Known mistakes, each a working wrong solver, and the diagnosis that names those which reproduce a failure."""

"""smoothpaste design: bounds that keep alpha and beta, and are as short as can be found."""

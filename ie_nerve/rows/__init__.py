"""012-rows, 012n-rows and 012ac-rows: short names for large families of sets."""

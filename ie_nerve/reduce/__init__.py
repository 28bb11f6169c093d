"""Makes a formula smaller without changing its count, and keeps the way back."""

"""Makes a formula smaller without changing its count, and reconstructs its models."""

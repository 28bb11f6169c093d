"""The paper's own applications: words, maps and compositions."""

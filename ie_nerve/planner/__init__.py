"""The one scheduler, the product of components, and all policy."""

"""What an engine leaves behind, and how those of several components are put together."""

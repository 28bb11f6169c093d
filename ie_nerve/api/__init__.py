"""The functions that `ie_nerve` exports. Import them from there."""

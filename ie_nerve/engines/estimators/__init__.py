"""Jobs that narrow an interval around a count, with a proven confidence."""

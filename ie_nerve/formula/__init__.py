"""The Formula value, and the DIMACS reader with its dialects."""

"""Marginals, samples, models, circuits and estimates of a formula. The planner does the work."""

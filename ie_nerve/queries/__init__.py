"""The questions after the count: marginals, samples, models and circuits."""

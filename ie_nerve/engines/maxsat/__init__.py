"""The MaxSAT engine: the best models by a SAT solver, without a circuit."""

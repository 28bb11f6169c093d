"""What the reader refuses to go past. Each limit is far above the files that counters get."""

VARIABLES = 50_000_000
LITERALS = 500_000_000  # Closing zeros included.
CARDINALITY_LITERALS = 20_000_000  # These are Python objects, at ten times the memory.
CIRCUIT_EDGES = 500_000_000  # With the nodes, both as written and once it is smooth.
TEXT_BYTES = 4 << 30
LINE_BYTES = 64 << 20  # For comments and directives; a line of clauses may have any length.
DIRECTIVES = 5_000_000  # Lines of weights, projections and names.

# Cachet's weights, and a projection that lists nothing, cost memory for each declared variable.
IMPLIED_VARIABLES = 5_000_000

WEIGHT_CHARACTERS = 10_000
WEIGHT_EXPONENT = 10_000
MULTIPLIER_BITS = VARIABLES
DIGITS = 100_000  # Of a rounded count.

# Formulas shrink to between a third and a hundredth. Bombs shrink to a thousandth or less, so
# the ratio gives one away long before TEXT_BYTES would.
EXPANSION = 500
EXPANSION_FREE_BYTES = 128 << 20

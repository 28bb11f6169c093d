"""Our count beside those of others: enumeration, peers and verdicts."""

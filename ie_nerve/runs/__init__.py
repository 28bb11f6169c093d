"""Runs of the counter: limits, workers, batches, manifests, peers and the cluster."""

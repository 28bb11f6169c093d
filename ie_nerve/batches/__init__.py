"""Files in, results out: discovery, tasks, pools, manifests and result files."""

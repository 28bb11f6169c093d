"""Binary decision diagrams (BDDs): along the gates of a formula, or by plain bucket elimination."""

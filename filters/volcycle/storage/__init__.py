"""The saved format, and all that reads what earlier releases stored."""

"""The options, and what an input means with them. Nothing else decides that."""

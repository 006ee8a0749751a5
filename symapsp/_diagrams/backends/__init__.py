"""One module for each library of decision diagrams, and what it needs around it."""

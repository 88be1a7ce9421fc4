"""A result as JSON, as a terminal summary and as an HTML page. Nothing here computes a line."""

"""The method: it sets the three engines to work, and holds their answers against each other."""

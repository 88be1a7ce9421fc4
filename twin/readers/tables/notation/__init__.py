"""What the text of one cell says: a header, a time, a list of tasks, or YAML."""

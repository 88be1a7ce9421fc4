"""Scenario files: `parsing` turns YAML into a `Document`, and `build` a document into the model."""

"""A digital twin for assembly lines whose answers are checked twice."""

"""Which column holds what. `roles` decides, with the help of the others."""

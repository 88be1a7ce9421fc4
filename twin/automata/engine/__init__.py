"""The search of the zone graph. `kernels` runs it; the modules here prepare and steer it."""

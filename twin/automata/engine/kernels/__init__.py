"""The inner loops, compiled by numba. They allocate nothing: all their memory is in a `Space`."""

"""The inner loops, compiled by numba, and the arrays that they work on. They allocate nothing."""

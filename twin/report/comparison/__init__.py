"""A what-if's comparison as a page, as a table in CSV and xlsx, and in the terminal.

`rows` and `findings` say what all of them show, and `digest` what fits on a screen. `store` keeps
finished results between sweeps.
"""

"""What a result says, in words that the page, the workbook and the terminal share.

`standing` decides what may be claimed, `headline` gives the verdict and the key figures, and
`advice` what to do next. Each of the others serves one part of a result.
"""

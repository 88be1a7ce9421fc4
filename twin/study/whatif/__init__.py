"""What-if: variants of a line beside their base.

A `sweep` takes each variant's answer from the store or has `workers` run its `evaluation`, with a
`memory` of the stations that are already checked. `differences` compares the answers, and
`buffers` searches where more places help most.
"""

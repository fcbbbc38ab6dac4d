"""One module per source type. A module that has `estimate(inputs, outcome)` is run; the rest serve them."""

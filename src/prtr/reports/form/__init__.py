"""Form PRTR01. It is the plant's own, and so holds its contact person and its withheld figures."""

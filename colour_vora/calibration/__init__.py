"""The matrix, from curves or from a chart; and its profiles."""

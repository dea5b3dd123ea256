"""From the model to ranked designs: Ipopt, one layout, and the search over layouts. Internal."""

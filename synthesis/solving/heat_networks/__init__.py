"""Design of a heat exchanger network, on Yee and Grossmann's stage-wise superstructure."""

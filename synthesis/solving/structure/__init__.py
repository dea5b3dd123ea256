"""The structural check of a superstructure file: connections, logic and degrees of freedom."""

"""The plant that stands. Internal.

- `as_it_runs`: its state, from its measurements or its own settings.
- `sizes`: what that state says of the hardware that its file leaves out.
"""

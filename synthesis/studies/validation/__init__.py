"""Every comparison with published figures."""

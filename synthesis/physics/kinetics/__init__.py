"""Gas on its way through catalyst: rates, balances, their integration and the mesh. Internal."""

"""The search over layouts: which to solve next, the worker pool, and the ranking.

In reading order:

- `layout_search`: the main loop, which proposes, solves, restarts and audits.
- `evaluated`: the outcomes so far, their ranking, and the incumbents.
- `guided`, `move_history`: the neighbourhood search, and its estimates from earlier moves.
- `gdpopt`: the same search by Pyomo's GDPopt.
- `user_model`: what a user has added to the Pyomo model.
- `early_stop`, `no_design`: when to give up on finding a design, and the error message.
- `jobs`: one job on one layout, and the subproblem solver that performs it.
- `pool`, `worker`, `cluster`: worker pools, on this machine or on a cluster; see `open_pool`.
- `summary`, `assumptions`: the `Result` of a search.
- `production_target`, `lifting`, `network_ranking`: steps around a search, which set a production
  target, drop a default limit, and rank again with heat exchanger networks.
"""

"""The search over layouts: which to solve next, the worker pool, and the ranking.

In reading order:

- `neighbourhoods`: the algorithm, which proposes the next round of layouts.
- `layout_search`: the loop that solves those rounds and audits the leaders, in two stages.
- `evaluated`: the outcomes so far, their ranking, and the incumbents.
- `precedents`: what the same move did elsewhere, for estimates and warm starts.
- `baseline`: the conventional plant, and the floor that it sets on production.
- `exhaustive`, `gdpopt`: the other two methods.
- `user_model`: what a user has added to the Pyomo model.
- `early_stop`, `no_design`: when to give up on finding a design, and the error message.
- `jobs`: one job on one layout, and the subproblem solver that performs it.
- `pool`, `worker`, `cluster`: worker pools, on this machine or on a cluster; see `open_pool`.
- `summary`, `worth`, `expander_curve`, `assumptions`: the `Result` of a search.
- `production_target`, `lifting`, `network_ranking`: steps around a search, which set a production
  target, drop a default limit, and rank again with heat exchanger networks.
"""

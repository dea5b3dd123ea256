"""The NLP subproblem of one layout, from its initialisation to an audited design.

The constraints that state limits are elastic: each has a slack, penalised in the objective. An
infeasible layout therefore still converges, and its slacks show what it violates. In reading order:

- `subproblem`: builds, initialises and solves the NLP of a layout.
- `acceleration`: whether the reduced-space solver does that, or Ipopt.
- `point`, `iterate`, `outcome`: a solution's numbers, and the status of the layout.
- `multistart`: solves from several initial guesses.
- `warm_starts`: solves from the solutions of other layouts, and has Ipopt confirm an optimum.
- `diagnosis`: explains why a layout is infeasible or did not converge.
- `restarts`: perturbation restarts, to leave the common poor local optima.
- `design`, `beds`, `remarks`: a solution as a `Design`, with bed profiles and warnings.
- `repair`: audits the design, and solves again where the model was too coarse.
- `refinement`, `cost_calibration`: the repairs of a bed's mesh and of the capital costs.
- `single`: `solve_layout`, the entry point for one layout without a search.
"""

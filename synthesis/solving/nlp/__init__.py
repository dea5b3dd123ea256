"""The NLP subproblem of one layout: multistart, restarts, repair, and its audited design."""

"""From the GDP model to ranked, audited designs. Internal.

A layout gives a value to every discrete choice, and so leaves an NLP subproblem. In reading order:

- `ipopt`: compiles Pyomo expressions and solves an NLP. It alone calls Ipopt.
- `highs`: the MILP solver for GDPopt.
- `heat_networks`: designs the heat exchanger network of a finished design.
- `nlp`: solves the subproblem of one layout, and turns the solution into an audited design.
- `rating`: solves an as-built plant off-design, and sizes a plant for several scenarios.
- `search`: chooses the layouts to solve, runs them on a worker pool, and ranks the designs.
- `structure`: checks the connections and degrees of freedom of a superstructure file.
"""

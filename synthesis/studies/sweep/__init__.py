"""A case optimised again over values, capital budgets or samples of uncertain inputs.

In the order in which data flows:

- `axes`: the lists, ranges and distributions that the user gives.
- `plan`: the points to solve.
- `runner`: the stages in which they are solved.
- `point_jobs`, `point_solver`: the job for one point, and its solution.
- `statistics`: the winning layouts, their regret and the Pareto front.
"""

"""The accelerator: Ipopt's method, with each step taken in the few true degrees of freedom.

A flowsheet's NLP has hundreds of variables, but its equations fix all but ten or twenty. A sparse
LU factorisation eliminates the rest, which leaves a small dense system. The inner loops are
compiled by numba. Without numba, Ipopt solves everything.
In reading order:

- `solver`: the entry point. It puts a standard form into equalities and bounds.
- `barrier`, `bounds`: the interior-point iteration, with its filter line search.
- `newton`: one Newton step in the null space of the equations.
- `elimination`, `pivoting`: the sparse LU factorisation that chooses the dependent variables.
- `functions`: the residuals and derivatives of a whole problem.
- `machine_code`, `code_cache`: each template compiled by LLVM, and kept for later runs.
- `compilation`: how numba compiles and caches the inner loops.
"""

"""The bounds of the model's variables."""

import math

from impact_factors import case

# Reformulations such as big-M need every variable bounded. Ipopt is not given bounds of this value.
FAR = 4096.5
LN_T_BOUNDS = (math.log(case.LOWEST_TEMPERATURE), math.log(case.HIGHEST_TEMPERATURE))
LN_P_BOUNDS = (math.log(case.LOWEST_PRESSURE), math.log(case.HIGHEST_PRESSURE))

"""Where the numbers of `lagged_turbulence` lie in the one array that a friction hook is given.

Nodes are advanced in blocks of LANES, one to a column, so that every inner loop runs across nodes
and vectorises. The array holds a row of settings, the work rows that all blocks share, the memory
of each block, and then the tables of the model's own steady friction.

Velocities are in m/s. Lengths are in units of the radius R, so that ν/R, ω·R and R/Δt are too.
"""

from fbcore.jit import inline

LANES = 32

# Ring j lies between faces j and j + 1. Face 0 is the wall, and the last ring holds the axis.
# The first faces are viscous; the others carry k and ω.
VISCOUS_FACES, TURBULENT_FACES = 5, 13
RINGS = VISCOUS_FACES + TURBULENT_FACES

# Columns of the row of settings: the fitted constants, in the order of the model's fields, then
# the time since the turbulence was last advanced and the row at which the tables begin.
SUBLAYER, ALPHA, BETA_STAR, SIGMA_K, SIGMA_OMEGA, ONSET, WALL_OMEGA = range(7)
ROUGH_ORIGIN, ROUGH_ONSET = 7, 8
WAITED, TABLES = 9, 10

# Rows of a block's memory: all that a node keeps from one step to the next. Add j to the first
# three for ring or face j.
U = 0
K = RINGS - VISCOUS_FACES
OMEGA = K + TURBULENT_FACES
# The lagged speed, ln(y_{j+1}/y_j), a factor that makes the first steady state exact, and the
# number of the node's table.
SPEED, SPACING, TRIM, TABLE = range(OMEGA + RINGS, OMEGA + RINGS + 4)
MEMORY_ROWS = TABLE + 1

# Work rows with one value per ring or face, and one beyond the last.
_FIELDS = 12
_FIELD_ROWS = _FIELDS * (RINGS + 1)
Y, INVERSE_GAP, EDDY, K_GUESS, OMEGA_GUESS, STRAIN2 = range(0, 6 * (RINGS + 1), RINGS + 1)
PASSED, PIVOT, SOURCE, LOSS, UNIT, CONDUCTANCE = range(6 * (RINGS + 1), _FIELD_ROWS, RINGS + 1)
# Work rows with one value per node.
NU, INVERSE_RADIUS, GRAIN, START, END, BULK = range(_FIELD_ROWS, _FIELD_ROWS + 6)
RATE, RATIO, SHIFT, DAMPING, ORIGIN, CARRY = range(BULK + 1, BULK + 7)
COASTING, PUSHED, GRADIENT = range(CARRY + 1, CARRY + 4)
WORK_ROWS = GRADIENT + 1

FIRST_BLOCK = 1 + WORK_ROWS


@inline
def memory_row(node: int) -> int:
    """The row at which the memory of a node's block begins."""
    return FIRST_BLOCK + node // LANES * MEMORY_ROWS

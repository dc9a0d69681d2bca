"""How large an ISL script may be, and what the engine's own work costs.

docs/builders/languages/isl-reference.md states the limits.
"""

MAX_SOURCE = 200_000  # characters
MAX_NAME = 100  # characters
MAX_INTERVALS = 500
MAX_PAIRS = 20_000  # of intervals, in all the constraints together
MAX_NESTING = 50  # intervals, ifs and conditions inside one another
MAX_DATA = 200  # variables of an interval and of those round it
MAX_SECONDS = 1e9

# Work on constraints, in the budget's steps
CLOSURE_STEPS = 8_000_000
DURATION_STEPS = 2_000_000  # looking for fixed durations that contradict them
BLAME_STEPS = 1_000_000  # narrowing a contradiction down to a few lines
WHY_STEPS = 15_000  # the same, for each interval that is in another's way

# Prices
CYCLE_STEPS = 30
CODE_STEPS = 2  # going into a piece of Mogemoge
ACTION_STEPS = 4  # starting, stopping or forgetting an interval, or weighing a wish

CYCLE_SECONDS = 0.1

# Sums of 0.1 s are not exact in a float as large as the Unix time, so deadlines come this much early.
SLACK_SECONDS = 0.0005

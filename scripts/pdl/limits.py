"""PDL's own limits and prices. Those on source, values and calls are Mogemoge's."""

MAX_QUANTITIES = 1000

# Budgets, each for one start, loop or quit
WORLD_STEPS = 40_000
STANDALONE_STEPS = 5_000_000

DECLARE_STEPS = 10

# Changes that are below this and shrinking count as rest, or a decay would go on for thousands of loops.
STILLNESS = 1e-12

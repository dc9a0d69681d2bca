"""The limits on VAL's scripts and terms, and on the memory and time of its planner."""

# Source
MAX_SOURCE = 1_100_000  # characters, so that the largest file fits
MAX_NAME = 1_000  # characters
MAX_NESTING = 100  # terms inside one another; each operator of a chain is a level, and a list is one
MAX_STATEMENTS = 500  # in one block, rule or goal
MAX_ABILITIES = 500

# Terms
MAX_PARTS = 2_000  # atoms, numbers, variables and compounds in one term
MAX_NUMBER = 10**100

# What a budget can keep in memory at once
MAX_CALL_DEPTH = 10_000  # rules that call rules
MAX_REMEMBERED = 60_000  # bindings and choices of one proof
MAX_SEARCH_WORDS = 20_000_000  # of 8 bytes, for the states of one search
MAX_REACHABILITY_SIZE = 500_000  # facts and open questions in the analysis of reachability
MAX_GROUND_ACTIONS = 100_000  # with more, the planner works from the abilities as they are written
MAX_GROUND_FACTS = 5_000

PAUSE_STEPS = 200  # between two chances to end a slice
PATIENCE = 100_000  # steps for each try for a shortest plan, where a good one will do
GROUNDING_STEPS = 200_000  # after this many, grounding by the prover gets a smaller share of the time
STANDALONE_STEPS = 20_000_000

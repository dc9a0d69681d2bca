"""How much a world's scripts may do and keep. docs/builders/scripting-reference.md states each of these."""

CHAIN_STEPS = 40_000  # one command or timer, with every handler that follows from it
HOME_STEPS = 8000  # in place of that, for what a home's code does in answer to one command or event
HOME_TURN_STEPS = 150  # what each of a home's timers and turns counts for, beside its code
STARTUP_STEPS = 5_000_000  # the handlers that follow from loading every script, before anyone plays
LOADING_STEPS = 10_000  # after this much, the scripts that are still to load wait for a later turn
CHAIN_LENGTH = 100  # ignitions, each caused by the one before

DATA_SIZE = 4096  # one var, or a token's or timer's arguments: characters, with 4 for a value that is no text
DATA_DEPTH = 8
VARS = 1000  # of one owner, like the next three
TOKENS = 100
TIMERS = 32
WAITS = 1000
WAIT_SIZE = 16_384  # the locals of one wait, counted like DATA_SIZE
SHORTEST_TIMER = 0.1
LONGEST_TIMER = 365 * 24 * 60 * 60

ACTION_STEPS = 60  # what a change to the world costs, before its size
STORE_STEPS = 45  # likewise, a row to store

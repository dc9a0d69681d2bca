"""The limits of Mogemoge's sandbox, and the prices that keep a step at or under a microsecond."""

# Source
MAX_SOURCE = 200_000  # characters
MAX_NAME = 64  # characters
MAX_NESTING = 100  # blocks and expressions inside one another; each operator of a chain is a level

# Values
MAX_NUMBER = 1e100
MAX_TEXT = 100_000  # characters
MAX_LIST = 100_000  # items, or the entries of a map
MAX_KEY = 2**53  # larger numbers can be chosen so that their hashes all collide
MAX_LIST_DEPTH = 32  # lists and maps inside one another, when printed or compared
MAX_DELEGATES = 256

# Depth is counted in Python frames. What is left of Python's 1,000 is for the host below the script and
# for MAX_NESTING and MAX_LIST_DEPTH above its last call.
MAX_DEPTH = 720
ENTRY_DEPTH = 12  # what the host is taken to use each time that it calls into a script

# Tokens
MAX_TOKENS = 10_000  # in one pool
MAX_TOKEN_ARGS = 12
MAX_PATTERNS = 8  # in one handler

# What may stay alive between runs, counted in values
MAX_KEPT = 25_000  # by one instance
MAX_POOL_KEPT = 60_000  # by the tokens of one pool
CHARS_PER_VALUE = 64

# Prices. A node of the syntax tree costs one step, and these come on top.
CHARS_PER_STEP = 16
CALL_STEPS = 3
CREATE_STEPS = 6  # an object, a list or a method: this also bounds the memory that a budget can buy
NEW_ITEM_STEPS = 3  # an item that is made along with its list, for the same reason
CHANGE_STEPS = 2  # a change and its undoing
TOKEN_STEPS = 40
SEARCH_STEPS = 10  # setting out to search for a handler's tokens
ATTEMPT_STEPS = 8  # trying one combination of them
FAILURE_STEPS = 200  # a handler's error that an ignition survives

STANDALONE_STEPS = 20_000_000

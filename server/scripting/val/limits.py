"""How much an NPC may plan. docs/builders/languages/val-reference.md states each of these."""

SEARCH_STEPS = 5_000_000
HOME_SEARCH_STEPS = 100_000  # for an NPC of a home
SLICE_STEPS = 2000
LONG_SEARCHES = 4  # that go on at one time, which bounds their memory
PATIENCE = 30.0  # seconds for which a pursued goal may have no plan, unless the script says otherwise
LONGEST_GOAL = 1000  # characters

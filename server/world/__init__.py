"""The world in memory. It is synchronous and deterministic, and knows no socket."""

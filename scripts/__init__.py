"""The languages. Nothing here does I/O or reads a clock: each engine talks to a small host."""

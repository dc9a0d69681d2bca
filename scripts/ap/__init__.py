"""AP: the language in which players program their avatars. docs/players/ap.md is the manual.

`parse_program` turns text into a `Program`, which needs no compiling. A host gives each avatar a `Machine`,
starts a program on it, and calls `run` for a slice of work at a time. The machine keeps its data in a
`State`, and reaches the world only through the `Host` interface.
"""

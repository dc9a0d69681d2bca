"""The Interspace server. docs/architecture.md is the map."""

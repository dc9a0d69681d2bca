"""The Interspace server. docs/contributors/architecture.md is the map."""

"""Benchmarks. Only ratios from one run carry over to another machine. docs/speed.md has the method."""

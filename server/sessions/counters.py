"""Counts what the server has done since it started, for /metrics."""

from dataclasses import dataclass


@dataclass(slots=True)
class Counters:
    lines: int = 0
    logins: int = 0
    commits: int = 0
    commit_seconds: float = 0.0
    failed_commits: int = 0

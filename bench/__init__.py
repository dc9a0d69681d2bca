"""Benchmarks, run with `python -m bench`. docs/speed.md has the method and the figures.

Only ratios from one run carry over to another machine.

__main__.py lists the benchmarks. Each is a module with a `main`, whose docstring is printed as its title.
The other modules support them: servers.py starts Interspace and peer_servers.py other MUDs,
load_generator.py plays the clients, rounds.py measures servers in turn, and planning_tasks.py generates
problems for planning.py, in the form of planning_problem.py.
"""

"""Runs the analysis for the build page in a process of its own, where it cannot hold players up.

process.py starts that process, and sends it the files that each author may read. worker.py is its program,
and answers.py makes its answers. Requests and answers are lines of JSON on its standard input and output.
"""

"""The `interspace` command line, which puts the server's parts together.

main.py parses the options that arguments.py declares, and calls the module named after the subcommand:
serve, run, check, new, schemas, test, map, import_ or backup. run.py hands a script to the run_*.py of its
language, and new.py copies starter/. serve.py is helped by settings.py, listening.py, logs.py and
tuning.py. Any of them gives up by raising the Failure of failure.py.
"""

"""One module a command, named in `dashboard.cli.COMMANDS`.

The first line of its docstring is its help. It has `add_arguments(parser)` and `run(arguments)`,
and raises an UnderlayError on bad input. `flags` makes flags from option models, and `terminal`
prints tables, JSON, notices and progress. Import Dash only inside `run`: it is slow to load.
"""

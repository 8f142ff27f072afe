"""Speed beside peers. Each module is one command: `python -m benchmarks.<name>`."""

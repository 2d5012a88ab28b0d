"""The Python API, worker processes and the command line."""

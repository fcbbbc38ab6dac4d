"""Parameters from lab tables. Only this package needs scipy and matplotlib.

lab table -> a `Kind` poses `Problem`s -> `regression` solves each -> `results`, `plot`, and `inbox` for a run
"""

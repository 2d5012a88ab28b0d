"""Looking inside: all reachable states, queries, traces, and rule sets side by side."""

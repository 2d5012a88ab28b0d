"""One self-contained HTML page: the source, the verdict, and each witness to step through."""

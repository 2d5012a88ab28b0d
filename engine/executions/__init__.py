"""Single executions: replaying them with nothing dropped, their models, and their source steps."""

"""From a lark grammar to tables, and from tables and a text to a tree."""

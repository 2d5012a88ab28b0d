"""Two versions of a program, joined into one program that runs both and compares their results."""

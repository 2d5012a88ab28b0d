"""Running independent computations side by side, so that neither needs a term that the other has dropped."""

"""Rule variants that ship with uninterp."""

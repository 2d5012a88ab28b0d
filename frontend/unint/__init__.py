"""The input language of StreamVerif."""

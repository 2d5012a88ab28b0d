"""The rules in force for one program: shipped files, variants and laws, and what is checked of them."""

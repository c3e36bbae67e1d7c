"""The figures, tables and claims of George, Lozano and Haenggi (arXiv:1811.00110)."""

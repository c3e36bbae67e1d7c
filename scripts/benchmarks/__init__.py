"""The parts of benchmark.py. Each section is a module whose `rows` measures and yields them."""

"""Benchmarks of vrsolver, through its C ABI. `./dev bench NAME` runs them."""

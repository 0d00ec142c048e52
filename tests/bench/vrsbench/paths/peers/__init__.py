"""The peers that are Python packages. Each module has prepare(), which returns a Solve."""

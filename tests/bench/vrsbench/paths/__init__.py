"""The benchmark paths. The peers' own environment imports parts of it, so this file is empty."""

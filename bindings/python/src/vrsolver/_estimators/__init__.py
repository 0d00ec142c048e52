"""The estimators, which convert scikit-learn's parameters to the library's."""

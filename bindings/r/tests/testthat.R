library(testthat)
library(vrsolver)

test_check("vrsolver")

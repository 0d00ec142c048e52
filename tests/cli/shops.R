# The answers that tests/cli/models.sh expects:
# awk -f shops.awk | Rscript shops.R
shops <- read.csv(file("stdin"), stringsAsFactors = TRUE)
exact <- glm.control(1e-14, 100)
show <- function(name, values) cat(name, signif(values, 7), "\n")
slope <- function(name, fit, covariance = vcov(fit)) {
  show(name, c(coef(fit)[["price"]], sqrt(covariance["price", "price"])))
}
fit_glm <- function(model, family) glm(model, family, shops, control = exact)

linear <- lm(spend ~ city + price, shops, weights = hours)
slope("squared", linear)
slope("robust", linear, sandwich::sandwich(linear))
slope("clustered", linear, sandwich::vcovCL(linear, shops$firm))
slope("logistic", fit_glm(bought ~ city + price, binomial))
slope("poisson", fit_glm(units ~ city + price + offset(log(hours)), poisson))
slope("binomial", fit_glm(cbind(units, lost) ~ city + price, binomial))
slope("gamma", fit_glm(spend ~ city + price, Gamma("log")))
size_three <- MASS::negative.binomial(3)
slope("negative_binomial", fit_glm(units ~ city + price, size_three))

library(survival)
cox <- coxph(Surv(days, closed) ~ price + size + strata(city), shops)
slope("cox", cox)
show("concordance", concordance(cox)$concordance)
curve <- survfit(cox, data.frame(price = 2, size = 5, city = "Rome"))
show("survival", summary(curve, times = c(10, 30))$surv)

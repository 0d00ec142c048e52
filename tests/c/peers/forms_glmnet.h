/* Written by forms.R with glmnet 4.1.6 */
#pragma once

static const double glmnet_limited_lasso[] = {0.5, -0.1, 0, 0.2062756791, 0, -0.5579207715};
static const double glmnet_limited_net[] = {0.5, -0.1, 0, 0.1893730444, 0, -0.2971953836};
static const double glmnet_limited_counts[] = {0.2444415197, 0, 0.01300161049, 0.01844223251,
                                               0.1053535188, 0};
static const double glmnet_grouped_classes[] = {
    -0.4491330795,  0.233308368,    0.05878181313, 0, -0.1954210953, 0.09629035043,
    -0.03834506848, -0.03262046534, -0.1072378796, 0, -0.0586502514, -0.1097655381,
    0.487478148,    -0.2006879027,  0.04845606644, 0, 0.2540713467,  0.01347518767};

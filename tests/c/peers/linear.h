/* Written by linear.py with scikit-learn 1.9.1 and LIBLINEAR 2.50.0 */
#pragma once

static const double sklearn_logistic[] = {1.234289427, -0.3450614766, -0.09932399842, 0.4680595362,
                                          -0.4204506658};
static const double sklearn_logistic_net[] = {1.218370647, -0.3123830233, -0.04461642443,
                                              0.4236254406, -0.4647113891};
static const double sklearn_multinomial[] = {
    -1.00299071,  0.5204656982,  -0.0407870066, -0.1784457017, -0.07241626625,
    0.0622394288, -0.2496848499, 0.1623896986,  1.075406977,   -0.582705127,
    0.2904718565, 0.01605600306, 0.1896682245,  0.7050998495,  -0.8947680741};
static const double sklearn_svc[] = {0.7068708027, -0.2602165684, -0.1424538144, 0.3065562955, 0};
static const double sklearn_ridge[] = {0.9820782903, -0.4790378462, -0.01419402151, 0.07646329776,
                                       0.052402291};
static const double sklearn_elastic_net[] = {0.9589788422, -0.4463036607, -0, 0.0125867477,
                                             0.04161732449};
static const double sklearn_poisson[] = {0.2432800447, -0.08987569414, 0.07702646082, 0.01716390022,
                                         0.5630801842};
static const double liblinear_s0[] = {0.9854689824, -0.2658557783, -0.0955721497, 0.1210348506, 0};
static const double liblinear_s0_intercept[] = {1.000793573, -0.195302818, 0.06427411616,
                                                0.1575446494, -0.6205922311};
static const double liblinear_s2[] = {0.5532870027, -0.1669798043, -0.06064138003, 0.1206958529, 0};
static const double liblinear_s5[] = {0.4094615439, -0.07895332988, -0.0109544833, 0, 0};
static const double liblinear_s6[] = {0.9297223785, -0.1093466343, 0, 0, 0};
static const double liblinear_s11[] = {1.032994583, -0.4592148434, 0.035822963, -0.01632199442, 0};

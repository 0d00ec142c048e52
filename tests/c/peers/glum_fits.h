/* Written by glum_fits.py with glum 3.4.1 */
#pragma once

static const double glum_binomial[] = {0.3415179382, -0.1586482964, 0, 0, 0.03261933795};
static const double glum_gamma[] = {0.6154179847, -0.3271163325, 0.3176903955, 0.1087786466,
                                    0.966748315};
static const double glum_tweedie[] = {0.6544234882, -0.1937098572, 0.1657316236, 0, 0.8584191549};
static const double glum_negative_binomial[] = {0.4575953411, -0.354244357, 0.1325494936,
                                                0.0149212723, 1.138109852};

/* Written by forms.py with skglm 0.5 and SciPy 1.17.1 */
#pragma once

static const double skglm_roots[] = {0.9903337738, -0.4548881886, 0, 0.2595464277, 0, 0};
static const double skglm_weighted[] = {
    0.9687173712, -0.4378881017, -0.008469437327, 0.2401182369, 0, -0.1292648371};
static const double scipy_nnls[] = {1.039391225, 0, 0, 0, 0.1448354206, 0};
static const double scipy_boxed[] = {0.6, 0.1, 0.1, 0.1, 0.4348037748, 0.1};

/* Restores a blurred signal, with the noise and the prior taken from the data. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "pnt.h"

enum { SIZE = 400, TAPS = 21 };

static void check(pnt_error error)
{
    if (error != PNT_OK) {
        fprintf(stderr, "error %d: %s\n", error, pnt_error_message());
        exit(1);
    }
}

static double distance(const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < SIZE; i++)
        sum += (a[i] - b[i]) * (a[i] - b[i]);
    return sqrt(sum / SIZE);
}

int main(void)
{
    double psf[TAPS], truth[SIZE], data[SIZE], solution[SIZE], deviation[SIZE];
    for (int i = 0; i < TAPS; i++)
        psf[i] = 1.0 / TAPS;
    for (int i = 0; i < SIZE; i++)
        truth[i] = i % 100 > 40 && i % 100 < 70;

    const int32_t shape[] = {SIZE}, psf_shape[] = {TAPS};
    pnt_operator *blur;
    check(pnt_operator_blur(1, shape, psf, psf_shape, PNT_BOUNDARY_ZERO, &blur));
    check(pnt_apply(blur, truth, data));
    for (int i = 0; i < SIZE; i++)
        data[i] += 0.01 * sqrt(12) * (rand() / (double)RAND_MAX - 0.5);

    /* With a standard deviation of 1, the factor that is estimated is sigma itself. */
    pnt_noise *noise;
    pnt_options options = {.estimates_noise = 1};
    pnt_kernel kernel = {.rank = 1, .shape = {SIZE}};
    check(pnt_noise_white(SIZE, 1, &noise));
    check(pnt_learn_prior(blur, noise, data, NULL, &options, NULL, &kernel, NULL));

    pnt_prior *prior;
    pnt_solver *solver;
    pnt_result result;
    int32_t status;
    check(pnt_prior_on_grid(&kernel, &prior));
    check(pnt_solver_create(blur, prior, noise, &options, &solver));
    check(pnt_solve(solver, data, NULL, NULL, solution, &result));
    check(pnt_posterior(solver, 50, NULL, deviation, NULL, &status));

    printf("pnt %s: %d steps, length %g, noise %.4f\n", pnt_version(), result.iterations, kernel.length, result.noise_scale);
    printf("error %.3f before and %.3f after, with error bars of %.3f\n", distance(data, truth), distance(solution, truth),
           deviation[SIZE / 2]);

    check(pnt_free(solver));
    check(pnt_free(prior));
    check(pnt_free(noise));
    check(pnt_free(blur));
    return result.status == PNT_CONVERGED && distance(solution, truth) < distance(data, truth) ? 0 : 1;
}

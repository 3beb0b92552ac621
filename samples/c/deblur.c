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

static double box(int i)
{
    return i > 0 && i % 100 > 40 && i % 100 < 70;
}

static double distance_from_truth(const double *values)
{
    double sum = 0;
    for (int i = 0; i < SIZE; i++)
        sum += (values[i] - box(i)) * (values[i] - box(i));
    return sqrt(sum / SIZE);
}

int main(void)
{
    double psf[TAPS], data[SIZE];
    for (int tap = 0; tap < TAPS; tap++)
        psf[tap] = 1.0 / TAPS;
    for (int i = 0; i < SIZE; i++) {
        data[i] = 0.01 * sqrt(12) * (rand() / (double)RAND_MAX - 0.5);
        for (int tap = 0; tap < TAPS; tap++)
            data[i] += psf[tap] * box(i + TAPS / 2 - tap);
    }

    pnt_array signal = {.values = data, .rank = 1, .shape = {SIZE}};
    pnt_blur blur = {.struct_size = sizeof blur, .psf = {.values = psf, .rank = 1, .shape = {TAPS}}};
    pnt_settings settings = {.struct_size = sizeof settings, .std = 1};
    pnt_answer answer = {.struct_size = sizeof answer};
    pnt_frame frame = {.struct_size = sizeof frame};
    pnt_inversion *inversion;
    check(pnt_inversion_deblur(&signal, &blur, &settings, &inversion));
    check(pnt_invert(inversion, NULL, NULL, &answer));
    check(pnt_inversion_frame(inversion, 0, &frame));

    for (int32_t i = 0; i < answer.warning_count; i++) {
        const char *message;
        check(pnt_inversion_warning(inversion, i, NULL, NULL, &message));
        fprintf(stderr, "warning: %s\n", message);
    }
    if (answer.status != PNT_CONVERGED)
        return 1;

    double before = distance_from_truth(data), after = distance_from_truth(answer.solution.values);
    printf("pnt %s: %d steps, prior %s, noise %.4f\n", pnt_version(), frame.iterations, answer.prior, frame.noise_std);
    printf("error %.3f before and %.3f after, with error bars of %.3f\n", before, after, answer.std.values[SIZE / 2]);

    check(pnt_free(inversion));
    return after < before ? 0 : 1;
}

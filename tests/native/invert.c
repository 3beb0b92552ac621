/* Runs one of the jobs of test_same_bits.py through pnt.h alone. Raw doubles come in and go out on the standard streams.
 *
 *     invert colour|discrepancy|tomo|cone LENGTH LENGTH [LENGTH]
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pnt.h"

static void check(pnt_error error)
{
    if (error != PNT_OK) {
        fprintf(stderr, "error %d: %s\n", error, pnt_error_message());
        exit(1);
    }
}

static size_t length_of(const pnt_array *array)
{
    size_t length = 1;
    for (int axis = 0; axis < array->rank; axis++)
        length *= (size_t)array->shape[axis];
    return length;
}

static int32_t count_steps(void *steps, const pnt_progress *progress)
{
    *(int *)steps += progress->stage == PNT_STAGE_SOLVING;
    return 0;
}

int main(int count, char **words)
{
    if (count != 4 && count != 5)
        return 2;
    int is_colour = !strcmp(words[1], "colour"), steps = 0;
    pnt_array data = {.rank = count - 2, .integer_depth = is_colour ? 8 : 0};
    for (int axis = 0; axis < data.rank; axis++)
        data.shape[axis] = atoi(words[2 + axis]);
    double *values = malloc(length_of(&data) * sizeof *values);
    if (!values || fread(values, sizeof *values, length_of(&data), stdin) != length_of(&data))
        return 2;
    data.values = values;

    pnt_settings settings = {.struct_size = sizeof settings, .observer = count_steps, .context = &steps};
    pnt_blur blur = {.struct_size = sizeof blur, .psf_name = "motion:length=5,angle=30"};
    pnt_scan scan = {.struct_size = sizeof scan, .end_angle = 180, .finds_center = 1};
    settings.rule = strcmp(words[1], "discrepancy") ? PNT_RULE_DEFAULT : PNT_RULE_DISCREPANCY;
    if (!strcmp(words[1], "cone")) {
        scan.geometry = PNT_GEOMETRY_CONE;
        scan.source_origin = scan.source_detector = 900;
        scan.finds_flat = 1;
    }

    pnt_inversion *inversion;
    if (strcmp(words[1], "tomo") && strcmp(words[1], "cone"))
        check(pnt_inversion_deblur(&data, &blur, &settings, &inversion));
    else
        check(pnt_inversion_tomo(&data, &scan, &settings, &inversion));

    pnt_answer answer = {.struct_size = sizeof answer};
    check(pnt_invert(inversion, NULL, NULL, &answer));
    for (int32_t index = 0; index < answer.frame_count; index++) {
        pnt_frame frame = {.struct_size = sizeof frame};
        check(pnt_inversion_frame(inversion, index, &frame));
        steps -= frame.iterations;
    }

    fwrite(answer.solution.values, sizeof *values, length_of(&answer.solution), stdout);
    check(pnt_free(inversion));
    free(values);
    return answer.status == PNT_CONVERGED && steps == 0 ? 0 : 3;
}

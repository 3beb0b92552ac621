/* Pnt: solves b = A x + noise for x and its regularization parameter, under a Gaussian prior.
 *
 * Arrays are row-major doubles. A function that can fail returns a pnt_error, and pnt_error_message says why.
 * An object serves one thread at a time, except for noise and cancellations, which may be shared.
 * Zero means the default in every struct, so start each from {0}. Later versions will use the reserved fields.
 */
#ifndef PNT_H
#define PNT_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct pnt_operator pnt_operator;
typedef struct pnt_prior pnt_prior;
typedef struct pnt_noise pnt_noise;
typedef struct pnt_solver pnt_solver;
typedef struct pnt_cancellation pnt_cancellation;

typedef int32_t pnt_error;
enum {
    PNT_OK = 0,
    PNT_INVALID_ARGUMENT = 1,
    PNT_OUT_OF_MEMORY = 2,
    PNT_NUMERICAL_ERROR = 3, /* A product gave NaN, or the prior is not positive semidefinite. */
    PNT_CALLBACK_FAILED = 4, /* The solver can be used again. */
    PNT_MISUSE = 5,          /* An object is of the wrong kind, already freed, or in use on another thread. */
    PNT_INTERNAL_ERROR = 6
};

/* Why a solve stopped. Failing to converge is a status, not an error. */
enum {
    PNT_CONVERGED = 0,
    PNT_NOISE_TOO_SMALL = 1,
    PNT_NOISE_TOO_LARGE = 2,
    PNT_MAX_ITERATIONS = 3,
    PNT_STALLED = 4,
    PNT_CANCELLED = 5
};

enum { PNT_BOUNDARY_UNKNOWN = 0, PNT_BOUNDARY_REFLECT = 1, PNT_BOUNDARY_ZERO = 2, PNT_BOUNDARY_PERIODIC = 3, PNT_BOUNDARY_REPLICATE = 4 };
enum { PNT_KERNEL_DEFAULT = 0, PNT_EXPONENTIAL = 1, PNT_GAUSSIAN = 2, PNT_MATERN = 3 };
enum { PNT_RULE_DEFAULT = 0, PNT_RULE_DISCREPANCY = 1, PNT_RULE_EVIDENCE = 2 };

/* A correlation that falls with distance, on a regular grid. */
typedef struct {
    int32_t kind;      /* The default is the exponential, unless pnt_learn_prior finds a better. */
    int32_t rank;      /* 1, 2 or 3. */
    int32_t shape[4];  /* The first `rank` are used. */
    double spacing[3]; /* Between grid points along each axis; default 1. */
    double length;     /* pnt_learn_prior can fill it in. */
    double nu;         /* The exponential's power, default 1, or Matern's smoothness. */
    double nugget;     /* A variance added at distance 0. */
    double reserved[4];
} pnt_kernel;

typedef struct {
    int32_t rule;             /* Default: discrepancy, or evidence if the noise is estimated. */
    int32_t estimates_noise;  /* Nonzero if the noise is known only up to a factor. */
    int32_t max_iterations;   /* Default 10,000. */
    int32_t seed;             /* For the evidence's probes and the posterior's samples. */
    double lambda;            /* If not 0, a fixed lambda = 1/mu in place of a rule. */
    double tau;               /* The discrepancy target is tau m; default 1 + 3 sqrt(2/m). */
    double tolerance;         /* Default 1e-4. */
    double least_noise_scale; /* A floor for the estimate; see pnt_rounding_noise. */
    double psf_error;         /* For a blur, how far its frequency response may be off. */
    int64_t memory_limit;     /* Bytes; default 1 GiB more than is needed. */
    double reserved[8];
} pnt_options;

typedef struct {
    int32_t status;
    int32_t iterations;
    double lambda;
    double noise_scale;      /* The estimated factor on the noise, or 1. */
    double residual_squared; /* In the norm of the scaled noise. */
    double least_residual_squared;
    double error_bound;
    double reserved[8];
} pnt_result;

/* Overwrites all of the output. Returns 0, or anything else to stop with PNT_CALLBACK_FAILED. It must not throw or longjmp. */
typedef int32_t (*pnt_product)(void *context, const double *input, double *output);

const char *pnt_version(void);

/* In UTF-8, for this thread's latest error. It lasts until the next one. */
const char *pnt_error_message(void);

/* For the objects that are created afterwards. The default, 0, is one for each core. Results do not depend on it. */
pnt_error pnt_set_threads(int32_t count);

/* Frees any object; NULL is ignored. Free a solver before what it was made from. */
pnt_error pnt_free(void *object);

/* The values are not copied, and must stay unchanged until the operator is freed. */
pnt_error pnt_operator_dense(int32_t rows, int32_t columns, const double *values, pnt_operator **created);

/* Compressed rows, which are copied. There are rows + 1 starts. */
pnt_error pnt_operator_sparse(
    int32_t rows, int32_t columns, const int32_t *row_starts, const int32_t *column_indices, const double *values, pnt_operator **created);

/* Convolution about index psf_shape / 2. The PSF is copied, and not rescaled. Both shapes have `rank` lengths. */
pnt_error pnt_operator_blur(
    int32_t rank, const int32_t *shape, const double *psf, const int32_t *psf_shape, int32_t boundary, pnt_operator **created);

/* Your own model. The products are called on the thread that calls Pnt. */
pnt_error pnt_operator_callback(
    int32_t rows, int32_t columns, pnt_product apply, pnt_product apply_transpose, void *context, pnt_operator **created);

pnt_error pnt_apply(pnt_operator *model, const double *input, double *output);
pnt_error pnt_apply_transpose(pnt_operator *model, const double *input, double *output);

/* The adjoint test. The mismatch is below about 1e-12 when the transpose is right. */
pnt_error pnt_adjoint_mismatch(pnt_operator *model, double *mismatch);

/* A blur with an unknown boundary has more unknowns than data. These give their shape, drop the margin, and fill it from the edge. */
pnt_error pnt_blur_solution_shape(pnt_operator *blur, int32_t *shape);
pnt_error pnt_blur_copy_frame(pnt_operator *blur, const double *solution, double *frame);
pnt_error pnt_blur_extend_frame(pnt_operator *blur, const double *frame, double *solution);

pnt_error pnt_prior_identity(int32_t size, pnt_prior **created);
pnt_error pnt_prior_on_grid(const pnt_kernel *kernel, pnt_prior **created);

/* The size x size values are not copied, and must stay unchanged until the prior is freed. */
pnt_error pnt_prior_dense(int32_t size, const double *values, pnt_prior **created);

pnt_error pnt_noise_white(int32_t size, double standard_deviation, pnt_noise **created);

/* An infinite standard deviation leaves its datum out. */
pnt_error pnt_noise_diagonal(int32_t size, const double *standard_deviations, pnt_noise **created);

/* A full covariance. Data marked 1 in left_out, which may be NULL, are left out. */
pnt_error pnt_noise_correlated(int32_t size, const double *covariance, const uint8_t *left_out, pnt_noise **created);

/* The constant solution that fits the data best, to serve as the prior's mean. */
pnt_error pnt_constant_mean(pnt_operator *model, pnt_noise *noise, const double *data, double *mean);

/* The standard deviation of the data's rounding to equal levels, or 0 if they show none. */
pnt_error pnt_rounding_noise(int32_t size, const double *data, double *standard_deviation);

/* From here on the options, the prior mean and the cancellation may be NULL. */

/* Sets the kernel's length, and any default kind, by the evidence.
 * Unless psf_error is NULL, it learns that too, for the options of the solve. */
pnt_error pnt_learn_prior(
    pnt_operator *model, pnt_noise *noise, const double *data, const double *prior_mean, const pnt_options *options,
    pnt_cancellation *cancellation, pnt_kernel *kernel, double *psf_error);

/* Takes all the memory that solves need. */
pnt_error pnt_solver_create(pnt_operator *model, pnt_prior *prior, pnt_noise *noise, const pnt_options *options, pnt_solver **created);

pnt_error pnt_solve(
    pnt_solver *solver, const double *data, const double *prior_mean, pnt_cancellation *cancellation, double *solution, pnt_result *result);

/* The uncertainty of the solver's latest solve. Either output may be NULL. The standard deviation is exact if the problem has low
 * rank, and else comes from `count` samples. The samples are `count` rows of deviations, to be added to the solution. */
pnt_error pnt_posterior(
    pnt_solver *solver, int32_t count, pnt_cancellation *cancellation, double *standard_deviation, double *samples, int32_t *status);

/* pnt_cancel, from any thread, makes the calls that were given this object stop early. It cannot be undone. */
pnt_error pnt_cancellation_create(pnt_cancellation **created);
pnt_error pnt_cancel(pnt_cancellation *cancellation);

#ifdef __cplusplus
}
#endif

#endif

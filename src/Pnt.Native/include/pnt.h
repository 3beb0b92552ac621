/* Pnt: solves b = A x + noise for x and its regularization parameter.
 *
 * Most programs need only an inversion, which chooses whatever you do not give: see the second half of this file.
 * The first half has the parts that it is made of.
 *
 * Arrays are row-major doubles. A function that can fail returns a pnt_error, and pnt_error_message says why.
 * An object serves one thread at a time, except for noise and cancellations, which may be shared.
 * Zero means the default in every struct, so start each from {0}. Later versions will use the reserved fields,
 * and will add fields to the structs that begin with struct_size.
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
typedef struct pnt_inversion pnt_inversion;
typedef struct pnt_communicator pnt_communicator;

typedef int32_t pnt_error;
enum {
    PNT_OK = 0,
    PNT_INVALID_ARGUMENT = 1,
    PNT_OUT_OF_MEMORY = 2,
    PNT_NUMERICAL_ERROR = 3, /* A product gave NaN, or the prior is not positive semidefinite. */
    PNT_CALLBACK_FAILED = 4, /* The solver can be used again. */
    PNT_MISUSE = 5,          /* An object is of the wrong kind, already freed, or in use on another thread. */
    PNT_INTERNAL_ERROR = 6,
    PNT_MPI_ERROR = 7        /* MPI could not be started, or another rank has failed. */
};

/* Why a solve stopped. Failing to converge is a status, not an error. */
enum {
    PNT_CONVERGED = 0,
    PNT_NOISE_TOO_SMALL = 1,
    PNT_NOISE_TOO_LARGE = 2,
    PNT_MAX_ITERATIONS = 3,
    PNT_STALLED = 4,
    PNT_CANCELLED = 5,
    PNT_DIVERGED = 6 /* No step of a nonlinear model improves the fit. */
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

/* Frees any object; NULL is ignored. Free a solver or an inversion before what it was made from. */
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

/* Overwrites the direction with about the inverse of I + lambda W A N A' W' times the residual, where W whitens the noise. Both have a
 * value for each datum. It returns as a pnt_product does. */
typedef int32_t (*pnt_precondition)(void *context, double lambda, const double *residual, double *direction);

/* The same model with your preconditioner, which saves steps and cannot change the answer. Free it before the model. */
pnt_error pnt_operator_preconditioned(pnt_operator *model, pnt_precondition precondition, void *context, pnt_operator **created);

/* Stores the Jacobian at x, which is the latest point that the model was given. The operator stays yours, and must last until the model
 * is called again. It returns as a pnt_product does. */
typedef int32_t (*pnt_jacobian)(void *context, const double *x, pnt_operator **jacobian);

/* A model b = G(x), for pnt_inversion_create. The start is copied. If either callback fails or gives NaN at a later point, a shorter step
 * is tried. Any other function takes the model for its Jacobian at the latest point. */
pnt_error pnt_operator_nonlinear(
    int32_t rows, int32_t columns, pnt_product forward, pnt_jacobian jacobian, const double *start, void *context, pnt_operator **created);

/* Tests that Jacobian against differences, at x or for NULL at the start. The mismatch is below about 1e-6 when it is right. */
pnt_error pnt_jacobian_mismatch(pnt_operator *model, const double *x, double *mismatch);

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
 * rank, and else comes from `count` samples. The samples are `count` rows of deviations, to be added to the solution.
 * If the model explains none of the data and no lambda was given, the status is PNT_STALLED, with infinities and NaN samples. */
pnt_error pnt_posterior(
    pnt_solver *solver, int32_t count, pnt_cancellation *cancellation, double *standard_deviation, double *samples, int32_t *status);

/* pnt_cancel, from any thread, makes the calls that were given this object stop early. It cannot be undone. */
pnt_error pnt_cancellation_create(pnt_cancellation **created);
pnt_error pnt_cancel(pnt_cancellation *cancellation);

/* The ranks of an MPI job. This loads the system's Open MPI or MPICH, and starts it unless the program has; pnt_free then ends it.
 * All ranks make both calls together. The rank and the count may be NULL. */
pnt_error pnt_communicator_mpi(int32_t *rank, int32_t *count, pnt_communicator **created);

/* Sends to one rank while it receives from another, and returns as a pnt_product does. A rank of -1 leaves that half out. Messages
 * between two ranks must arrive in order. */
typedef int32_t (*pnt_exchange)(
    void *context, int32_t destination, const void *sent, int32_t sent_bytes, int32_t source, void *received, int32_t received_bytes);

/* Ranks that are linked by your own transport. */
pnt_error pnt_communicator_callback(int32_t rank, int32_t count, pnt_exchange exchange, void *context, pnt_communicator **created);

/* A model whose rows lie on the ranks, in their order. A rank with none gives NULL. All ranks make this call together, and then the same
 * calls with the result, on the whole data. Free it before the rows, which serve for nothing else afterwards. */
pnt_error pnt_operator_split_by_rows(pnt_operator *own_rows, pnt_communicator *communicator, pnt_operator **created);

/* ---- Inversions: the whole course of a solve, with the numbers of the pnt command. ----
 *
 * A field means what the command's flag of the same name does. Set each struct_size to the struct's sizeof:
 *
 *     pnt_settings settings = {.struct_size = sizeof settings, .std = 1};
 *
 * No array is copied, so each must stay until the inversion is freed. */

/* With NULL values it is not given, and with rank 0 it is one number. */
typedef struct {
    const double *values;
    int32_t rank;
    int32_t integer_depth; /* 8 or 16 if the values stand for unsigned integers of that depth, whose rounding is a floor for the noise. */
    int32_t shape[8];
} pnt_array;

enum {
    PNT_METHOD_PNT_ADAPTIVE = 0,
    PNT_METHOD_PNT = 1,
    PNT_METHOD_PNT_MD = 2,
    PNT_METHOD_CH_PNT = 3,
    PNT_METHOD_NEWTON = 4,
    PNT_METHOD_NEWTON_MINRES = 5,
    PNT_METHOD_GENHYB = 6,
    PNT_METHOD_GENHYB_GCV = 7,
    PNT_METHOD_TIKHONOV_DP = 8,
    PNT_METHOD_TIKHONOV_OPT = 9,
    PNT_METHOD_FBP = 10
};

enum { PNT_PRECONDITIONER_AUTO = 0, PNT_PRECONDITIONER_NONE = 1 };
enum { PNT_OUTLIERS_DEFAULT = 0, PNT_OUTLIERS_ON = 1, PNT_OUTLIERS_OFF = 2 };
enum { PNT_RINGS_DEFAULT = 0, PNT_RINGS_ON = 1, PNT_RINGS_OFF = 2 };

/* By default, rows x columns x 3 is colour and any other third axis a stack, unless the PSF has three axes. */
enum { PNT_AXES_GUESSED = 0, PNT_AXES_COLOR = 1, PNT_AXES_ALL_BLURRED = 2 };
enum { PNT_GEOMETRY_PARALLEL = 0, PNT_GEOMETRY_FAN = 1, PNT_GEOMETRY_SPHERICAL = 2, PNT_GEOMETRY_CONE = 3 };
enum { PNT_AXIS_VERTICAL = 0, PNT_AXIS_HORIZONTAL = 1 };

/* Sinograms are [slice, angle, detector], and projections [angle, slice, detector]. */
enum { PNT_STACK_GUESSED = 0, PNT_STACK_SINOGRAMS = 1, PNT_STACK_PROJECTIONS = 2 };

/* Later versions may add stages and kinds of warning. */
enum { PNT_STAGE_LEARNING = 0, PNT_STAGE_ESTIMATING_NOISE = 1, PNT_STAGE_SOLVING = 2, PNT_STAGE_ERROR_BARS = 3, PNT_STAGE_COARSE_GRIDS = 4 };
enum {
    PNT_WARNING_NOT_CONVERGED = 0,
    PNT_WARNING_MODEL_BLIND = 1,
    PNT_WARNING_NOISE_DISAGREES = 2,
    PNT_WARNING_RESIDUAL_NOT_WHITE = 3,
    PNT_WARNING_NOISE_UNRESOLVED = 4,
    PNT_WARNING_SAMPLES_NOT_CONVERGED = 5,
    PNT_WARNING_MISSING_DATA = 6,
    PNT_WARNING_PSF_OFF_CENTER = 7,
    PNT_WARNING_PSF_BACKGROUND = 8,
    PNT_WARNING_ANGLES_LIKE_RADIANS = 9,
    PNT_WARNING_STACK_GUESSED = 10,
    PNT_WARNING_COUNTS_BELOW_DARK = 11,
    PNT_WARNING_SINOGRAM_TRANSPOSED = 12,
    PNT_WARNING_COUNTS_WITHOUT_FLAT = 13,
    PNT_WARNING_LAST_VIEW_REPEATS = 14,
    PNT_WARNING_AXIS_ELSEWHERE = 15,
    PNT_WARNING_AXIS_DRIFTS = 16,
    PNT_WARNING_MASK_REVERSED = 17,
    PNT_WARNING_GRID_BY_COLUMNS = 18,
    PNT_WARNING_PSF_IN_CORNER = 19,
    PNT_WARNING_PSF_TURNED = 20,
    PNT_WARNING_PSF_LIKE_WAVELET = 21,
    PNT_WARNING_PSF_RESAMPLED = 22,
    PNT_WARNING_PSF_CHANNELS = 23
};

typedef struct {
    uint32_t struct_size;
    int32_t stage;
    int32_t frame;
    int32_t frame_count;
    int32_t step;    /* The frame's latest, from 1. The three numbers below are that step's. */
    int32_t samples; /* Drawn for the frame so far. */
    double lambda;
    double residual_squared;
    double error_bound;
    double fraction; /* An estimate of the share of all the work that is done. */
} pnt_progress;

/* Called on the thread of pnt_invert at each stage, step and sample. Returns 0, or anything else to stop with PNT_CALLBACK_FAILED. */
typedef int32_t (*pnt_observer)(void *context, const pnt_progress *progress);

/* An array that goes with the data or the solution is one number, or has the shape of one frame or of the whole. */
typedef struct {
    uint32_t struct_size;
    int32_t is_repeated;     /* Nonzero to keep the memory for later calls of pnt_invert, which then allocate nothing. */
    pnt_array noise_std;     /* Give at most one of these three. Default: the noise is white, and its size is estimated. */
    pnt_array noise_cov;
    double noise_level;
    pnt_array mask;          /* Data are left out where it is 0. So are NaN data. */
    const char *prior;       /* Such as "tv" or "matern:nu=2.5". Default: "auto" for a blur or an X-ray scan, and else "smooth". */
    pnt_array prior_matrix;  /* A full covariance, in place of that. */
    pnt_array prior_mean;    /* Default: fitted for a smooth prior, and else 0. */
    pnt_array spacing;       /* One number, or one for each axis. */
    pnt_array grid;          /* For pnt_inversion_create, the lengths of the unknowns' axes. */
    int32_t is_column_major; /* For the same: the model flattens frames and the grid by columns, as MATLAB does. */
    int32_t fits_prior_mean; /* Nonzero to fit the mean even though a prior is given. */
    const double *psf_error; /* NULL: learned with the prior's length, and else 0. */
    int32_t method;
    int32_t rule;
    double mu;
    double tau;
    double lambda0;
    double tol;
    int32_t max_iter;
    int32_t k0;
    int32_t seed;
    int32_t std;             /* Nonzero for the posterior standard deviation. */
    int32_t samples;         /* How many to take, where any are needed. Default 50. */
    int32_t keeps_samples;   /* Nonzero for the samples themselves, and the standard deviation too. */
    int32_t residual;        /* Nonzero for the residual. */
    int32_t preconditioner;
    pnt_array truth;
    int64_t memory;          /* Bytes for the inversion's own use. Default: with the data, 60% of the machine's. */
    pnt_observer observer;
    void *context;
    int32_t outliers;        /* By default only the prior "auto" sets them aside. */
    int32_t rings;           /* By default the priors "auto" and "edges" estimate a scan's gains if the data show them. */
    const char *noise;       /* "gaussian", or such as "poisson:gain=2". What is left out is estimated. */
    const double *bounds;    /* The least and the greatest value of the solution. Either may be infinite. */
    pnt_array background;    /* What the data hold besides A x. */
    pnt_array bad_pixels;    /* Data are left out where it is not 0. */
    pnt_communicator *communicator; /* Its ranks share a stack or a scan. Each gives the whole data, and gets the whole answer. */
} pnt_settings;

typedef struct {
    uint32_t struct_size;
    int32_t boundary;
    pnt_array psf;        /* It is scaled to sum 1, unless raw_psf is nonzero. */
    const char *psf_name; /* In place of that, such as "gaussian:sigma=2", or "motion" to have it learned. */
    pnt_array psf_center; /* An index for each of its axes. Default: shape / 2. */
    int32_t flip_psf;
    int32_t axes;
    const char *axis_names; /* In place of that, a letter for each axis, such as "ZCYX". Channels learn and allocate anew in each call. */
    pnt_array psf_scale;    /* The size of the PSF's pixels over that of the data's: one number, or one for each of its axes. */
    int64_t raw_psf;
} pnt_blur;

typedef struct {
    uint32_t struct_size;
    int32_t geometry;
    pnt_array angles;     /* One for each view. Without them, the views are spread from first_angle, leaving out end_angle. */
    double first_angle;
    double end_angle;
    int32_t radians;
    int32_t clockwise;
    const double *center; /* The detector index of the axis. NULL: the middle. */
    int32_t finds_center; /* Nonzero to find it from the data. */
    int32_t size;
    double pixel_size;
    double detector_pitch;
    double source_origin;
    double source_detector;
    pnt_array flat;       /* With flats, the data are counts. */
    pnt_array dark;
    int32_t stack;
    int32_t transpose;
    int32_t first_slice;
    int32_t end_slice;    /* Left out of the range. Default: the stack's length. */
    const double *center_row; /* The row that a cone's source faces. NULL: the middle. Its data are [angle, row, detector]. */
    double angle_step;        /* The step from first_angle, in place of spreading the views. */
    int32_t axis;
    int32_t finds_flat;       /* Nonzero if the data are counts, and each view's own air is its flat. */
} pnt_scan;

/* Its pointers are the library's, and last until the inversion is solved again or freed. Arrays that were not asked for have NULL values.
 * When there are several frames, one that has no solution is NaN. A number that does not apply is NaN too. */
typedef struct {
    uint32_t struct_size;
    int32_t status;
    pnt_array solution;  /* Without any margin. */
    pnt_array std;       /* NULL too if no frame has a solution, or the work was cancelled. */
    pnt_array samples;   /* Along a first axis. */
    pnt_array residual;  /* b - A x in standard deviations of the noise. A stack's is [slice, angle, detector]. */
    const char *prior;   /* As the settings take it, with its length. */
    const char *method;
    const char *rule;
    int32_t prior_learned;
    int32_t noise_estimated;
    int32_t frame_count; /* Picture by picture, and within a picture by channel. A cancelled run has fewer. */
    int32_t lead_frame;  /* The one that was cancelled, else the first that did not converge, else 0. */
    int32_t warning_count;
    int32_t sample_count; /* Behind the standard deviation, or 0 if it needed none. */
    double psf_error;
    double center;
    double relative_error;
    const char *kernel;       /* The Gaussian prior, or the one that was learned on the way to another. NULL if there is none. */
    const char *noise;        /* As the settings take it, with all its numbers. */
    const char *psf;          /* The PSF's name with the numbers that were learned, or NULL if none was. */
    double low;               /* The bounds, which are infinite where there was none. */
    double high;
    const uint8_t *set_aside; /* With the residual, and laid out as that is: 1 for each datum that was set aside. */
} pnt_answer;

typedef struct {
    uint32_t struct_size;
    int32_t status;
    int32_t iterations;
    int32_t observed_count; /* The data that were not left out. */
    double lambda;
    double tau;
    double noise_std;       /* As it was given or estimated; the root mean square if it varies. */
    double prior_mean;
    double residual_squared;
    double error_bound;
    double residual_correlation;
    double reachable_noise_std; /* After PNT_NOISE_TOO_SMALL. */
    int64_t set_aside_count;    /* The data that were left out as outliers. */
} pnt_frame;

/* These check the problem and build its model. The settings may be NULL. */
pnt_error pnt_inversion_deblur(const pnt_array *image, const pnt_blur *blur, const pnt_settings *settings, pnt_inversion **created);
pnt_error pnt_inversion_tomo(const pnt_array *data, const pnt_scan *scan, const pnt_settings *settings, pnt_inversion **created);

/* For any operator. The data are one frame, or a stack of frames along a first axis. */
pnt_error pnt_inversion_create(pnt_operator *model, const pnt_array *data, const pnt_settings *settings, pnt_inversion **created);

/* A value for the settings' memory that is sure to be enough. More lets a long solve keep its basis, and run faster. */
pnt_error pnt_inversion_bytes(pnt_inversion *inversion, int64_t *bytes);

/* Solves the data that the inversion was made with, if later_data is NULL, and else these, which have the same shape.
 * The first call learns the prior, and later calls keep it. A scan that must be reordered or converted is copied each time. */
pnt_error pnt_invert(pnt_inversion *inversion, const double *later_data, pnt_cancellation *cancellation, pnt_answer *answer);

/* About the latest answer. Any of a warning's outputs may be NULL. Its frame is the first that it concerns, or -1. */
pnt_error pnt_inversion_frame(pnt_inversion *inversion, int32_t index, pnt_frame *frame);
pnt_error pnt_inversion_warning(pnt_inversion *inversion, int32_t index, int32_t *kind, int32_t *frame, const char **message);

#ifdef __cplusplus
}
#endif

#endif

/*
 * FastGfdm for C and C++: a meshfree solver of  -div(eta grad u) + c u = f.  Link with -lfastgfdm.
 *
 * - Every function but fastgfdm_last_error returns a status. After a failure its arguments can be used again, and a handle that it
 *   was to return is NULL.
 * - A handle is a number that is never used twice, so a NULL, freed or mistaken one is a status and not a crash. Objects may be freed
 *   in any order.
 * - Arrays are in the host's order of points, and are copied. An array comes with its length, which is checked.
 * - A position is 3 doubles; the last is 0 in two dimensions. Arrays of z are NULL in two dimensions. Text is UTF-8.
 * - `options` may always be NULL, for the defaults.
 * - Threads may share any object but a solver.
 */
#ifndef FASTGFDM_H
#define FASTGFDM_H

#ifdef __cplusplus
extern "C" {
#endif

/* Later versions may add statuses. */
enum {
    FASTGFDM_OK = 0,
    FASTGFDM_INVALID_INPUT = 1,
    FASTGFDM_NOT_CONVERGED = 2,
    FASTGFDM_CANCELLED = 3,
    FASTGFDM_INVALID_HANDLE = 4,
    FASTGFDM_INVALID_STATE = 5, /* The solver is busy, or has solved nothing yet. */
    FASTGFDM_OUT_OF_MEMORY = 6,
    FASTGFDM_UNAVAILABLE = 7,   /* A native library is missing or has failed, or the processor is too old. */
    FASTGFDM_INTERNAL_ERROR = 8
};

/* The coefficients. */
enum {
    FASTGFDM_DIFFUSIVITY = 0, /* eta > 0, at first 1 */
    FASTGFDM_SOURCE = 1,      /* f, at first 0 */
    FASTGFDM_REACTION = 2,    /* c >= 0, at first 0 */
    FASTGFDM_CAPACITY = 3,    /* For a unit of volume; above 0, at first 1. Only a solver in time uses it. */
    FASTGFDM_LATENT_HEAT = 4  /* Likewise, at first 0. It is no law. */
};

/* What a law or a table reads. */
enum {
    FASTGFDM_OF_U = 1,
    FASTGFDM_OF_TIME = 2,
    FASTGFDM_OF_BOTH = 3
};

/* The kinds of boundary. */
enum {
    FASTGFDM_DIRICHLET = 0, /* u = value */
    FASTGFDM_NEUMANN = 1,   /* du/dn = value */
    FASTGFDM_FLUX = 2,      /* eta du/dn = value, the flow into the domain */
    FASTGFDM_ROBIN = 3,     /* eta du/dn = coefficient (value - u) */
    FASTGFDM_HELD = 4       /* u = value wherever FASTGFDM_WHERE holds, at inner points too */
};

/* The data of a boundary. */
enum {
    FASTGFDM_VALUE = 0,       /* At first 0. */
    FASTGFDM_COEFFICIENT = 1, /* Of a Robin boundary. At first 0. */
    FASTGFDM_WHERE = 2,       /* The condition holds where this is not zero. At first 1. */
    FASTGFDM_EMISSIVITY = 3,  /* Adds emissivity sigma (ambient^4 - u^4) to a flux or a Robin boundary, in kelvin and SI units. */
    FASTGFDM_RADIATION_AMBIENT = 4 /* At first 0. */
};

/* Where the iterations start. */
enum {
    FASTGFDM_GUESS_ZERO = 0,
    FASTGFDM_GUESS_LAST = 1, /* The solver's last solution. */
    FASTGFDM_GUESS_GIVEN = 2 /* The values passed in u. */
};

/* How a new point of a mended cloud gets a value. */
enum {
    FASTGFDM_CARRY_COPY = 0,       /* That of its parent: for eta, and all else that must never be blended. */
    FASTGFDM_CARRY_INTERPOLATE = 1, /* A fit on its parent's side of any jump of eta, without overshoot. */
    FASTGFDM_CARRY_SHARE = 2       /* A share of its neighbours' amounts, such as mass; removed points leave theirs. The total stays. */
};

/* The stages of a solve. */
enum {
    FASTGFDM_STAGE_CLOUD = 0,
    FASTGFDM_STAGE_NEIGHBOURS = 1,
    FASTGFDM_STAGE_ASSEMBLY = 2,
    FASTGFDM_STAGE_SETUP = 3,
    FASTGFDM_STAGE_SOLVE = 4,
    FASTGFDM_STAGE_ESTIMATE = 5,  /* Only where the error is asked for. */
    FASTGFDM_STAGE_REFINEMENT = 6 /* A round towards cloud.accuracy starts. It gets the count of rounds so far, and their error. */
};

typedef struct fastgfdm_options fastgfdm_options;
typedef struct fastgfdm_domain fastgfdm_domain;
typedef struct fastgfdm_cloud fastgfdm_cloud;
typedef struct fastgfdm_problem fastgfdm_problem;
typedef struct fastgfdm_solver fastgfdm_solver;
typedef struct fastgfdm_solution fastgfdm_solution;
typedef struct fastgfdm_matrix fastgfdm_matrix;
typedef struct fastgfdm_ranks fastgfdm_ranks;

/*
 * A quantity that varies in space. `normal` is the outward normal on the boundary and zero elsewhere. `index` is the point's number
 * from 0; it is -1 while a cloud is being made, and at least the count of points for a copy of another rank's point. The function is
 * called from several threads at once, for as long as any object made with it is in use. It must return: no exception, no longjmp.
 * Returning NaN fails the call.
 */
typedef double (*fastgfdm_function)(const double *position, const double *normal, int index, void *data);

/* The same for a quantity that also depends on u, which may be a trial value, or on the time. */
typedef double (*fastgfdm_law)(const double *position, const double *normal, int index, double u, double t, void *data);

/* Told of each stage and iteration, on the caller's thread. Any result but 0 cancels the call. */
typedef int (*fastgfdm_progress)(int stage, int iteration, double error_estimate, void *data);

/* ---- Any object ---- */

/* The message of this thread's last failure, or "". It is valid until the thread's next failure. */
const char *fastgfdm_last_error(void);

/* The library's version. */
int fastgfdm_version(int *major, int *minor, int *patch);

/* Frees any object. NULL is allowed. */
int fastgfdm_free(void *object);

/*
 * A figure of an object. A truth value is 0 or 1.
 *   domain            dimension, measure
 *   cloud             points, dimension; if mended: added, removed; on ranks: total_points;
 *                     if found for cloud.accuracy: accuracy_met, discretization_error, refinements
 *   solver, solution  converged, iterations, error_estimate, threads, simd_width, conservative_rows,
 *                     seconds.cloud, seconds.neighbours, seconds.assembly, seconds.setup, seconds.solve
 *   solution          with its error: discretization_error, the largest relative error; value_error, that of the least and the
 *                     greatest u; seconds.estimate
 *   solver in time    time, steps, energy, imbalance
 *   solution          melted
 *   matrix            rows, columns, entries; if assembled: symmetric
 *   ranks             rank, count
 */
int fastgfdm_get_number(const void *object, const char *name, double *value);

/*
 * A value for each point.
 *   cloud     x, y, z; in one process also h, and the outward normal nx, ny, nz, which is zero inside
 *   solution  u, and -eta grad u as flux_x, flux_y, flux_z; in one process also diffusivity, cell_volumes,
 *             and flawed, which is 1 at the points that method.carry_on has let pass;
 *             with its error: error_share, and probe_errors, which has a value for each probe instead
 *   solution  liquid: the liquid share
 *   solver    if in time: u, and mass: the matter of each point, as the volume that it first filled
 *   matrix    if assembled: right_hand_side, leak (the exact sum of each row); if of cells: cell_volumes, boundary_areas
 */
int fastgfdm_get_array(const void *object, const char *name, int count, double *values);

/*
 * Lines of text. `length` gets the bytes needed without the final zero, and `text` as many as fit. Either may be NULL.
 *   domain    boundary_names
 *   solution  notes: what the user should know about this result
 */
int fastgfdm_get_text(const void *object, const char *name, int capacity, char *text, int *length);

/* From any thread, stops the solver's running call, or the generating and mending that run with these options. */
int fastgfdm_cancel(void *solver_or_options);

/* ---- Options. A solver keeps those that it was created with. ---- */

int fastgfdm_options_create(fastgfdm_options **options);

/*
 * Sets an option, such as "method.scheme", "solver.tolerance" or "threads", to a word, to true or false, or to a number as text.
 * docs/options.md lists them all. So does the message for an unknown key, and that for an unknown word lists the key's words.
 */
int fastgfdm_options_set(fastgfdm_options *options, const char *key, const char *value);

/* Sets a key that takes a number. */
int fastgfdm_options_set_number(fastgfdm_options *options, const char *key, double value);

/* NULL for no reports. */
int fastgfdm_options_set_progress(fastgfdm_options *options, fastgfdm_progress progress, void *data);

/* A factor on h wherever a cloud is generated or mended. NULL for none. */
int fastgfdm_options_set_grading(fastgfdm_options *options, fastgfdm_function factor, void *data);

/* Spreads the clouds that are made with these options over ranks. NULL for one process. */
int fastgfdm_options_set_ranks(fastgfdm_options *options, const fastgfdm_ranks *ranks);

/* ---- Domains. Their sides along the axes are named left, right, bottom, top, back and front. ---- */

/* A rectangle or a cuboid. Each corner has `dimension` coordinates. */
int fastgfdm_domain_box(int dimension, const double *corner, const double *opposite, fastgfdm_domain **domain);

/* A polygon. x and y hold the vertices of one ring after another: first the outline, then the holes. */
int fastgfdm_domain_polygon(int rings, const int *ring_sizes, const double *x, const double *y, fastgfdm_domain **domain);

/* The bodies within a closed surface. `corners` has 3 vertex numbers for each triangle, counted from `base`, which is 0 or 1. */
int fastgfdm_domain_surface(int vertices, const double *x, const double *y, const double *z, int triangles, const int *corners,
                            int base, fastgfdm_domain **domain);

/* ---- Clouds. They never change. h is the interaction radius; points are about 0.4 h apart. ---- */

/*
 * Fills a domain. Unless `problem` is NULL, the cloud is fitted to the jumps of its diffusivity, which must not be an array.
 * With the option cloud.accuracy the problem is solved and the cloud refined until that is met, in one process. The problem then has no
 * array at all, and h is the largest radius, or 0 for no limit. All other ways to make a cloud refuse that option.
 */
int fastgfdm_cloud_generate(const fastgfdm_domain *domain, double h, const fastgfdm_problem *problem,
                            const fastgfdm_options *options, fastgfdm_cloud **cloud);

/* The host's points. Those on the domain's boundary are the boundary points. `h_count` is 1, `count`, or 0 to estimate h. */
int fastgfdm_cloud_from_points(const fastgfdm_domain *domain, int count, const double *x, const double *y, const double *z,
                               int h_count, const double *h, const fastgfdm_options *options, fastgfdm_cloud **cloud);

/* A bare cloud, with no domain. The points with a non-zero outward normal are the boundary points. */
int fastgfdm_cloud_from_normals(int count, const double *x, const double *y, const double *z, const double *nx, const double *ny,
                                const double *nz, int h_count, const double *h, const fastgfdm_options *options,
                                fastgfdm_cloud **cloud);

/*
 * Mends moved points, in one process: merges those within 0.25 h, fills holes wider than 0.45 h, moves points within h/8 of the boundary
 * onto it and removes those farther outside. The kept points come first, in their old order. `diffusivity` is NULL if it has no jumps.
 */
int fastgfdm_cloud_mend(const fastgfdm_domain *domain, double h, int count, const double *x, const double *y, const double *z,
                        const double *diffusivity, const fastgfdm_options *options, fastgfdm_cloud **cloud);

/* Carries a field from the old points to those of a mended cloud. The two arrays may be the same. */
int fastgfdm_cloud_carry(const fastgfdm_cloud *cloud, int how, int old_count, const double *old_values, int count, double *values);

/* For each point of a mended cloud, its old number or, if it is new, its parent's; counted from `base`. */
int fastgfdm_cloud_origins(const fastgfdm_cloud *cloud, int base, int count, int *origins);

/* ---- Problems. `count` is 1 for a constant, or the number of points. A solver takes the same changes. ---- */

int fastgfdm_problem_create(fastgfdm_problem **problem);

/*
 * Adds a boundary. A later one overrides an earlier one, and the rest is insulated. `on` lists sides, as in "left,top", or is NULL for
 * all. `name` is the key of its flow, or NULL. `boundary`, unless NULL, gets its number: 0 for the first.
 */
int fastgfdm_problem_add_boundary(fastgfdm_problem *problem, int kind, const char *on, const char *name, int *boundary);

/* On a solver, a new source rebuilds nothing, and a new diffusivity or reaction keeps the neighbours and the cells. */
int fastgfdm_set_values(void *problem_or_solver, int coefficient, int count, const double *values);
int fastgfdm_set_function(void *problem_or_solver, int coefficient, fastgfdm_function function, void *data);

/* Only the boundary's own points are read. On a solver, new numbers for FASTGFDM_VALUE rebuild nothing. */
int fastgfdm_set_boundary_values(void *problem_or_solver, int boundary, int datum, int count, const double *values);
int fastgfdm_set_boundary_function(void *problem_or_solver, int boundary, int datum, fastgfdm_function function, void *data);

/*
 * Laws of u or of the time. A steady solver must be created with them, or with "method.scheme" set to "voronoi". Steps cannot see a short
 * pulse in a law, but they land on each row of a table, whose arguments ascend and whose rows are joined by straight lines.
 */
int fastgfdm_set_law(void *problem_or_solver, int coefficient, int of, fastgfdm_law law, void *data);
int fastgfdm_set_boundary_law(void *problem_or_solver, int boundary, int datum, int of, fastgfdm_law law, void *data);
int fastgfdm_set_table(void *problem_or_solver, int coefficient, int of, int rows, const double *arguments, const double *values);
int fastgfdm_set_boundary_table(void *problem_or_solver, int boundary, int datum, int of, int rows, const double *arguments,
                                const double *values);

/* The latent heat is taken up between these values of u. They are equal for a sharp melting point. */
int fastgfdm_problem_set_melting(fastgfdm_problem *problem, double solidus, double liquidus);

/* ---- Solving ---- */

/* Copies the problem as it now is. The work starts with the first solve. */
int fastgfdm_solver_create(const fastgfdm_problem *problem, const fastgfdm_cloud *cloud, const fastgfdm_options *options,
                           fastgfdm_solver **solver);

/* Replaces the points and keeps the buffers. If their count changes, set all arrays again. */
int fastgfdm_solver_move_points(fastgfdm_solver *solver, const fastgfdm_cloud *cloud);

/* Rebuilds what has changed, and solves. A failure leaves u as it was. */
int fastgfdm_solver_solve(fastgfdm_solver *solver, int guess, int count, double *u);

/* A copy of the last solve's result that later solves leave alone. */
int fastgfdm_solver_solution(fastgfdm_solver *solver, fastgfdm_solution **solution);

/*
 * The same with an estimate of its error against the true solution. `positions` has 3 doubles for each probe at which the error of u is
 * wanted. It costs up to one solve for each probe and named boundary. On ranks it is collective, and also repeats the last solve.
 */
int fastgfdm_solver_solution_with_error(fastgfdm_solver *solver, int probes, const double *positions, fastgfdm_solution **solution);

/* The linear system as it now stands, in one process. Each row is scaled by its point's volume. */
int fastgfdm_solver_assemble(fastgfdm_solver *solver, fastgfdm_matrix **matrix);

/* u at any position in the domain. */
int fastgfdm_solution_probe(const fastgfdm_solution *solution, const double *position, double *value);

/* The integral of eta du/dn over the boundaries of a name: the flow into the domain. */
int fastgfdm_solution_flow(const fastgfdm_solution *solution, const char *name, double *flow);

/* The estimated error of that flow, from a solution with its error. It is infinite if the true flow is. */
int fastgfdm_solution_flow_error(const fastgfdm_solution *solution, const char *name, double *error);

/* The h that each point should have for a discretization_error of `accuracy`, from a solution with its error. In one process. */
int fastgfdm_solution_radii(const fastgfdm_solution *solution, double accuracy, int count, double *h);

/* ---- Time. On ranks all of these are collective, as is getting the solver's u, mass or energy. ---- */

/*
 * A solver that starts with u = 0. `accuracy` is the error that adaptive steps keep in u, relative to its range; 1e-3 is usual. It takes
 * all changes between steps. fastgfdm_solver_move_points moves the points with their mass and energy, also to a mended cloud.
 */
int fastgfdm_solver_create_in_time(const fastgfdm_problem *problem, const fastgfdm_cloud *cloud, const fastgfdm_options *options,
                                   double start, double accuracy, fastgfdm_solver **solver);

/* Replaces the state. `liquid` counts only where u is at a sharp melting point; NULL stands for 0. */
int fastgfdm_solver_set_state(fastgfdm_solver *solver, int count, const double *u, const double *liquid);

/* Takes adaptive steps until a time. */
int fastgfdm_solver_advance(fastgfdm_solver *solver, double time);

/* Takes a step of a given size. */
int fastgfdm_solver_step(fastgfdm_solver *solver, double size);

/* Goes back to before the last advance or step. */
int fastgfdm_solver_undo(fastgfdm_solver *solver);

/* ---- Operators, in one process. `degree` is that of the least-squares fit: from 1 to 4, and usually 2. ---- */

/* Maps values at the points to a derivative there. dx, dy and dz say how often to differentiate. */
int fastgfdm_cloud_derivative(const fastgfdm_cloud *cloud, int dx, int dy, int dz, int degree, const fastgfdm_options *options,
                              fastgfdm_matrix **matrix);
int fastgfdm_cloud_laplacian(const fastgfdm_cloud *cloud, int degree, const fastgfdm_options *options, fastgfdm_matrix **matrix);

/* Maps values at the points to their fit at other positions. */
int fastgfdm_cloud_interpolation(const fastgfdm_cloud *cloud, int count, const double *x, const double *y, const double *z, int degree,
                                 const fastgfdm_options *options, fastgfdm_matrix **matrix);

/* The Voronoi cells. Entry (i, j) is the area of the face between those of points i and j. */
int fastgfdm_cloud_cells(const fastgfdm_cloud *cloud, const fastgfdm_options *options, fastgfdm_matrix **matrix);

/* Compressed sparse rows, counted from `base`. `row_starts` gets rows + 1 numbers, and the other two `entries` each. */
int fastgfdm_matrix_csr(const fastgfdm_matrix *matrix, int base, int rows, int entries, int *row_starts, int *columns, double *values);

/* y = A x. The arrays must not overlap. */
int fastgfdm_matrix_multiply(const fastgfdm_matrix *matrix, int columns, const double *x, int rows, double *y);

/*
 * ---- Many processes. Open MPI and hypre are loaded only when this is called. ----
 *
 * Takes a private copy of a communicator, given as Fortran's integer or by MPI_Comm_c2f. See fastgfdm_options_set_ranks. Arrays then
 * hold a rank's own points. These calls are collective, and fail on all ranks if on any: making a cloud, solving, probing, getting a
 * flux, and creating and freeing the ranks. What is a function on one rank must be one on all.
 * Free them after the last solve and before MPI_Finalize.
 */
int fastgfdm_ranks_create(int communicator, fastgfdm_ranks **ranks);

#ifdef __cplusplus
}
#endif

#endif

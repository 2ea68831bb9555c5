/* A host of release 1.0.0. It is compiled with that release's header, and linked with today's library. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fastgfdm.h"

#define REQUIRE(condition) require(condition, #condition, __LINE__)
#define OK(call) REQUIRE((call) == FASTGFDM_OK)
#define NEAR(value, expected) REQUIRE(fabs((value) - (expected)) < 1e-6)

enum { SIDE = 11, COUNT = SIDE * SIDE };

static void require(int holds, const char *what, int line)
{
    if (!holds) {
        fprintf(stderr, "host.c line %d: %s is false; the last error is \"%s\"\n", line, what, fastgfdm_last_error());
        exit(EXIT_FAILURE);
    }
}

static double number(const void *object, const char *name)
{
    double value;
    OK(fastgfdm_get_number(object, name, &value));
    return value;
}

static double layers(const double *position, const double *normal, int index, void *data)
{
    (void)normal, (void)index;
    return position[0] < 0.4 ? 1 : *(const double *)data;
}

static int count_reports(int stage, int iteration, double error_estimate, void *data)
{
    (void)iteration, (void)error_estimate;
    *(int *)data += stage == FASTGFDM_STAGE_SOLVE;
    return 0;
}

static void every_option_is_accepted(void)
{
    static const char *const settings[][2] = {
        {"method.scheme", "hybrid"}, {"method.scheme", "voronoi"}, {"method.scheme", "strong"}, {"method.scheme", "positive"},
        {"method.scheme", "conservative"}, {"method.distance", "d2"}, {"method.distance", "d1"},
        {"method.face_diffusivity", "harmonic"}, {"method.face_diffusivity", "interpolated"}, {"method.cells", "local"},
        {"solver.method", "multigrid"}, {"solver.method", "ilu"}, {"solver.method", "direct"}, {"solver.backend", "managed"},
        {"cloud.kind", "irregular"}, {"cloud.kind", "uniform"}, {"method.log_scaling", "false"},
        {"method.conservative_neumann", "false"}, {"cloud.fit", "true"}, {"solver.allow_unconverged", "true"},
        {"method.smoothing", "0"}, {"method.smoothing", "2000"}, {"solver.tolerance", "1e-10"}, {"solver.max_iterations", "1e3"},
        {"cloud.seed", "-5"}, {"threads", "0"}, {"threads", "4096"},
    };
    fastgfdm_options *options;
    OK(fastgfdm_options_create(&options));
    for (size_t k = 0; k < sizeof settings / sizeof *settings; k++)
        OK(fastgfdm_options_set(options, settings[k][0], settings[k][1]));
    REQUIRE(fastgfdm_options_set(options, "no.such_key", "1") == FASTGFDM_INVALID_INPUT);
    REQUIRE(fastgfdm_options_set_number(options, "solver.tolerance", 1) == FASTGFDM_INVALID_INPUT);
    OK(fastgfdm_free(options));
}

/* With every default. The flow is 1 / (0.4 / 1 + 0.6 / 3). */
static void two_layers_on_a_fitted_cloud(const fastgfdm_domain *square)
{
    double outer = 3, value;
    const double position[] = {0.7, 0.5, 0}, one = 1;
    int hot;
    fastgfdm_problem *problem;
    fastgfdm_cloud *cloud;
    fastgfdm_solver *solver;
    fastgfdm_solution *solution;
    OK(fastgfdm_problem_create(&problem));
    OK(fastgfdm_set_function(problem, FASTGFDM_DIFFUSIVITY, layers, &outer));
    OK(fastgfdm_problem_add_boundary(problem, FASTGFDM_DIRICHLET, "left", "cold", NULL));
    OK(fastgfdm_problem_add_boundary(problem, FASTGFDM_DIRICHLET, "right", "hot", &hot));
    OK(fastgfdm_set_boundary_values(problem, hot, FASTGFDM_VALUE, 1, &one));
    OK(fastgfdm_cloud_generate(square, 0.2, problem, NULL, &cloud));
    OK(fastgfdm_solver_create(problem, cloud, NULL, &solver));

    const int count = (int)number(cloud, "points");
    double *u = calloc(count, sizeof *u);
    OK(fastgfdm_solver_solve(solver, FASTGFDM_GUESS_ZERO, count, u));
    OK(fastgfdm_solver_solution(solver, &solution));
    OK(fastgfdm_solution_probe(solution, position, &value));
    NEAR(value, 5.0 / 6);
    OK(fastgfdm_solution_flow(solution, "hot", &value));
    NEAR(value, 5.0 / 3);
    REQUIRE(number(solution, "converged") == 1 && number(solution, "error_estimate") <= 1e-8);

    const char *figures[] = {"iterations", "threads", "simd_width", "conservative_rows", "seconds.cloud", "seconds.neighbours",
                             "seconds.assembly", "seconds.setup", "seconds.solve"};
    for (size_t k = 0; k < sizeof figures / sizeof *figures; k++)
        REQUIRE(number(solution, figures[k]) >= 0);
    const char *arrays[] = {"u", "flux_y", "diffusivity", "cell_volumes", "flux_x"};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        OK(fastgfdm_get_array(solution, arrays[k], count, u));
    NEAR(u[count / 2], -5.0 / 3);

    void *objects[] = {solution, solver, cloud, problem};
    for (size_t k = 0; k < sizeof objects / sizeof *objects; k++)
        OK(fastgfdm_free(objects[k]));
    free(u);
}

/* The solution is x (1 - x) times half the source, which a lattice gives exactly. */
static void a_solver_is_reused_on_the_hosts_points(const fastgfdm_domain *square)
{
    double x[COUNT], y[COUNT], u[COUNT], laplacian[COUNT];
    for (int i = 0; i < COUNT; i++) {
        x[i] = (i % SIDE) / (SIDE - 1.0);
        y[i] = (i / SIDE) / (SIDE - 1.0);
    }
    int reports = 0;
    fastgfdm_options *options;
    fastgfdm_problem *problem;
    fastgfdm_cloud *cloud;
    fastgfdm_solver *solver;
    fastgfdm_matrix *matrix;
    OK(fastgfdm_options_create(&options));
    OK(fastgfdm_options_set(options, "method.scheme", "voronoi"));
    OK(fastgfdm_options_set_progress(options, count_reports, &reports));
    OK(fastgfdm_cloud_from_points(square, COUNT, x, y, NULL, 0, NULL, options, &cloud));
    OK(fastgfdm_problem_create(&problem));
    OK(fastgfdm_problem_add_boundary(problem, FASTGFDM_DIRICHLET, "left,right", NULL, NULL));
    OK(fastgfdm_solver_create(problem, cloud, options, &solver));
    for (double source = 2; source <= 4; source += 2) {
        OK(fastgfdm_set_values(solver, FASTGFDM_SOURCE, 1, &source));
        OK(fastgfdm_solver_solve(solver, source == 2 ? FASTGFDM_GUESS_ZERO : FASTGFDM_GUESS_LAST, COUNT, u));
        for (int i = 0; i < COUNT; i++)
            NEAR(u[i], source / 2 * x[i] * (1 - x[i]));
    }
    REQUIRE(reports > 0);

    OK(fastgfdm_cloud_laplacian(cloud, 2, NULL, &matrix));
    OK(fastgfdm_matrix_multiply(matrix, COUNT, u, COUNT, laplacian));
    NEAR(laplacian[COUNT / 2], -4);
    OK(fastgfdm_free(matrix));
    OK(fastgfdm_solver_assemble(solver, &matrix));
    REQUIRE(number(matrix, "rows") == COUNT && number(matrix, "symmetric") == 1);

    const double negative = -1;
    REQUIRE(fastgfdm_set_values(solver, FASTGFDM_DIFFUSIVITY, 1, &negative) == FASTGFDM_INVALID_INPUT
            || fastgfdm_solver_solve(solver, FASTGFDM_GUESS_ZERO, COUNT, u) == FASTGFDM_INVALID_INPUT);
    REQUIRE(strlen(fastgfdm_last_error()) > 0);

    void *objects[] = {matrix, solver, cloud, problem, options};
    for (size_t k = 0; k < sizeof objects / sizeof *objects; k++)
        OK(fastgfdm_free(objects[k]));
}

int main(void)
{
    const double corner[] = {0, 0}, opposite[] = {1, 1};
    int major, minor, patch;
    fastgfdm_domain *square;
    OK(fastgfdm_version(&major, &minor, &patch));
    REQUIRE(major >= 1);
    OK(fastgfdm_domain_box(2, corner, opposite, &square));
    NEAR(number(square, "measure"), 1);

    every_option_is_accepted();
    two_layers_on_a_fitted_cloud(square);
    a_solver_is_reused_on_the_hosts_points(square);

    OK(fastgfdm_free(square));
    REQUIRE(fastgfdm_free(square) == FASTGFDM_INVALID_HANDLE);
    puts("The C host of release 1.0.0 works.");
    return EXIT_SUCCESS;
}

/* Tests of the shared library as a C host sees it. .ci/c-api runs them. An argument runs only the tests whose names contain it. */
#define _GNU_SOURCE
#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include <fastgfdm.h>

enum { MOST = 20000 };

static int failures;
static double x[MOST], y[MOST], z[MOST], u[MOST], v[MOST], w[MOST];

static void expect(int holds, const char *what, int line)
{
    if (!holds) {
        printf("  line %d: not %s; the last error is: %s\n", line, what, fastgfdm_last_error());
        failures++;
    }
}

#define EXPECT(condition) expect(condition, #condition, __LINE__)
#define OK(call) EXPECT((call) == FASTGFDM_OK)
#define FAILS(status, text, call) EXPECT((call) == FASTGFDM_##status && strstr(fastgfdm_last_error(), text))
#define NEAR(value, expected, tolerance) EXPECT(fabs((value) - (expected)) <= (tolerance))
#define ARRAY(...) ((const double[]){__VA_ARGS__})

static double number(const void *object, const char *name)
{
    double value = NAN;
    OK(fastgfdm_get_number(object, name, &value));
    return value;
}

static double probe(fastgfdm_solver *solver, double at_x, double at_y, double at_z)
{
    fastgfdm_solution *solution;
    double value = NAN;
    OK(fastgfdm_solver_solution(solver, &solution));
    OK(fastgfdm_solution_probe(solution, ARRAY(at_x, at_y, at_z), &value));
    OK(fastgfdm_free(solution));
    return value;
}

/* Reads a cloud into x, y and z, and returns its count. */
static int fetch(const fastgfdm_cloud *cloud)
{
    int n = (int)number(cloud, "points");
    OK(fastgfdm_get_array(cloud, "x", n, x));
    OK(fastgfdm_get_array(cloud, "y", n, y));
    if (number(cloud, "dimension") == 3)
        OK(fastgfdm_get_array(cloud, "z", n, z));
    return n;
}

/* The largest difference of some values from a + b x + c y. */
static double misfit(int n, const double *values, double a, double b, double c)
{
    double largest = 0;
    for (int i = 0; i < n; i++) {
        double difference = fabs(values[i] - a - b * x[i] - c * y[i]);
        largest = isnan(difference) ? INFINITY : fmax(largest, difference);
    }
    return largest;
}

/* A unit square with u = 0 on the left and, as boundary 1, a condition on the right. */
typedef struct {
    fastgfdm_domain *domain;
    fastgfdm_cloud *cloud;
    fastgfdm_problem *problem;
    fastgfdm_options *options;
    fastgfdm_solver *solver;
    int n;
} square;

static square make_square(double h, int kind)
{
    square s = {0};
    OK(fastgfdm_domain_box(2, ARRAY(0, 0), ARRAY(1, 1), &s.domain));
    OK(fastgfdm_options_create(&s.options));
    OK(fastgfdm_cloud_generate(s.domain, h, NULL, NULL, &s.cloud));
    OK(fastgfdm_problem_create(&s.problem));
    OK(fastgfdm_problem_add_boundary(s.problem, FASTGFDM_DIRICHLET, "left", NULL, NULL));
    OK(fastgfdm_problem_add_boundary(s.problem, kind, "right", "in", NULL));
    OK(fastgfdm_set_boundary_values(s.problem, 1, FASTGFDM_VALUE, 1, ARRAY(1)));
    s.n = fetch(s.cloud);
    return s;
}

static int solve(square *s) { return fastgfdm_solver_solve(s->solver, FASTGFDM_GUESS_ZERO, s->n, u); }

static void restart(square *s)
{
    OK(fastgfdm_free(s->solver));
    OK(fastgfdm_solver_create(s->problem, s->cloud, s->options, &s->solver));
}

static double along_x(const double *p, const double *normal, int index, void *data) { return *(double *)data * p[0]; }
static double two_strips(const double *p, const double *normal, int index, void *data) { return p[0] < 0.43 ? 1 : 1e8; }
static double faces_right(const double *p, const double *normal, int index, void *data) { return normal[0] > 0.5; }
static double by_index(const double *p, const double *normal, int index, void *data) { return ((double *)data)[index]; }
static double one_plus_x(const double *p, const double *normal, int index, void *data) { return 1 + p[0]; }

static void every_kind_of_boundary_gives_its_linear_solution(void)
{
    const double slopes[] = {1, 1, 0.5, 0.6};
    for (int kind = FASTGFDM_DIRICHLET; kind <= FASTGFDM_ROBIN; kind++) {
        square s = make_square(0.1, kind);
        OK(fastgfdm_set_values(s.problem, FASTGFDM_DIFFUSIVITY, 1, ARRAY(2)));
        if (kind == FASTGFDM_ROBIN)
            OK(fastgfdm_set_boundary_values(s.problem, 1, FASTGFDM_COEFFICIENT, 1, ARRAY(3)));
        restart(&s);
        OK(solve(&s));
        NEAR(misfit(s.n, u, 0, slopes[kind], 0), 0, 1e-7);

        fastgfdm_solution *solution;
        double flow;
        OK(fastgfdm_solver_solution(s.solver, &solution));
        OK(fastgfdm_free(s.solver));
        OK(fastgfdm_solution_flow(solution, "in", &flow));
        NEAR(flow, 2 * slopes[kind], 1e-6);
        OK(fastgfdm_get_array(solution, "flux_x", s.n, v));
        NEAR(misfit(s.n, v, -2 * slopes[kind], 0, 0), 0, 1e-6);
        FAILS(INVALID_INPUT, "there are in", fastgfdm_solution_flow(solution, "out", &flow));
        FAILS(INVALID_INPUT, "outside", fastgfdm_solution_probe(solution, ARRAY(2, 0, 0), &flow));
    }
}

static void a_solver_follows_every_change_and_rebuilds_only_what_it_must(void)
{
    square s = make_square(0.1, FASTGFDM_DIRICHLET);
    restart(&s);
    OK(solve(&s));
    for (int i = 0; i < s.n; i++)
        v[i] = 3 * x[i];
    OK(fastgfdm_set_boundary_values(s.solver, 1, FASTGFDM_VALUE, s.n, v));
    OK(solve(&s));
    NEAR(misfit(s.n, u, 0, 3, 0), 0, 1e-6);
    EXPECT(number(s.solver, "seconds.setup") == 0);

    OK(fastgfdm_set_values(s.solver, FASTGFDM_REACTION, 1, ARRAY(1)));
    OK(fastgfdm_set_function(s.solver, FASTGFDM_SOURCE, by_index, v));
    OK(fastgfdm_set_boundary_function(s.solver, 1, FASTGFDM_WHERE, faces_right, NULL));
    OK(solve(&s));
    NEAR(misfit(s.n, u, 0, 3, 0), 0, 1e-6);
    EXPECT(number(s.solver, "seconds.setup") > 0 && number(s.solver, "seconds.neighbours") == 0);

    double slope = 5;
    OK(fastgfdm_cloud_generate(s.domain, 0.08, NULL, NULL, &s.cloud));
    OK(fastgfdm_solver_move_points(s.solver, s.cloud));
    s.n = fetch(s.cloud);
    OK(fastgfdm_set_function(s.solver, FASTGFDM_SOURCE, along_x, &slope));
    FAILS(INVALID_INPUT, "an array of boundary 1", solve(&s));
    OK(fastgfdm_set_boundary_function(s.solver, 1, FASTGFDM_VALUE, along_x, &slope));
    OK(solve(&s));
    NEAR(misfit(s.n, u, 0, 5, 0), 0, 1e-6);

    OK(fastgfdm_set_boundary_values(s.solver, 0, FASTGFDM_VALUE, 1, ARRAY(9)));
    restart(&s);
    OK(solve(&s));
    NEAR(misfit(s.n, u, 0, 1, 0), 0, 1e-6);
}

static void the_native_back_ends_give_the_same_solution(void)
{
    const char *choices[][2] = {{"solver.backend", "mkl"}, {"solver.backend", "hypre"}, {"method.cells", "delaunay"}};
    for (int k = 0; k < 3; k++) {
        square s = make_square(0.1, FASTGFDM_DIRICHLET);
        OK(fastgfdm_options_set(s.options, choices[k][0], choices[k][1]));
        restart(&s);
        OK(solve(&s));
        NEAR(misfit(s.n, u, 0, 1, 0), 0, 1e-6);
        OK(fastgfdm_free(s.solver));
    }
}

static void a_graded_cloud_is_fitted_to_a_jump(void)
{
    square s = make_square(0.1, FASTGFDM_DIRICHLET);
    OK(fastgfdm_set_function(s.problem, FASTGFDM_DIFFUSIVITY, two_strips, NULL));
    OK(fastgfdm_options_set_grading(s.options, one_plus_x, NULL));
    OK(fastgfdm_cloud_generate(s.domain, 0.05, s.problem, s.options, &s.cloud));
    s.n = fetch(s.cloud);
    OK(fastgfdm_get_array(s.cloud, "h", s.n, v));
    NEAR(misfit(s.n, v, 0.05, 0.05, 0), 0, 1e-12);
    restart(&s);
    OK(solve(&s));
    NEAR(probe(s.solver, 0.215, 0.5, 0), 0.5, 1e-4);
}

static void polygons_and_surfaces_are_domains(void)
{
    fastgfdm_domain *ring, *tetrahedron;
    char names[8];
    int length, corners[] = {1, 2, 3, 1, 2, 4, 1, 3, 4, 2, 3, 4};
    OK(fastgfdm_domain_polygon(2, (int[]){4, 3}, ARRAY(0, 4, 4, 0, 1, 2, 1), ARRAY(0, 0, 4, 4, 1, 1, 2), &ring));
    NEAR(number(ring, "measure"), 15.5, 1e-12);
    OK(fastgfdm_get_text(ring, "boundary_names", sizeof names, names, &length));
    EXPECT(strcmp(names, "left\nri") == 0 && length == strlen("left\nright\nbottom\ntop"));

    square s = make_square(0.5, FASTGFDM_DIRICHLET);
    double slope = 2;
    OK(fastgfdm_domain_surface(4, ARRAY(0, 1, 0, 0), ARRAY(0, 0, 1, 0), ARRAY(0, 0, 0, 1), 4, corners, 1, &tetrahedron));
    OK(fastgfdm_cloud_generate(tetrahedron, 0.2, NULL, NULL, &s.cloud));
    OK(fastgfdm_problem_create(&s.problem));
    OK(fastgfdm_problem_add_boundary(s.problem, FASTGFDM_DIRICHLET, NULL, NULL, NULL));
    OK(fastgfdm_set_boundary_function(s.problem, 0, FASTGFDM_VALUE, along_x, &slope));
    s.n = fetch(s.cloud);
    restart(&s);
    OK(solve(&s));
    NEAR(probe(s.solver, 0.2, 0.2, 0.2), 0.4, 1e-6);
}

static void the_hosts_own_points_work_with_a_domain_or_with_normals(void)
{
    square s = make_square(0.1, FASTGFDM_DIRICHLET);
    OK(fastgfdm_get_array(s.cloud, "nx", s.n, v));
    OK(fastgfdm_get_array(s.cloud, "ny", s.n, w));
    OK(fastgfdm_cloud_from_points(s.domain, s.n, x, y, NULL, 0, NULL, NULL, &s.cloud));
    restart(&s);
    OK(solve(&s));
    NEAR(misfit(s.n, u, 0, 1, 0), 0, 1e-6);

    OK(fastgfdm_cloud_from_normals(s.n, x, y, NULL, v, w, NULL, 1, ARRAY(0.1), NULL, &s.cloud));
    OK(fastgfdm_problem_create(&s.problem));
    OK(fastgfdm_problem_add_boundary(s.problem, FASTGFDM_DIRICHLET, NULL, NULL, NULL));
    OK(fastgfdm_set_boundary_values(s.problem, 0, FASTGFDM_VALUE, s.n, y));
    restart(&s);
    OK(solve(&s));
    NEAR(misfit(s.n, u, 0, 0, 1), 0, 1e-6);
}

static void operators_and_the_assembled_system_are_exact_for_polynomials(void)
{
    static int starts[MOST], columns[MOST];
    square s = make_square(0.2, FASTGFDM_DIRICHLET);
    fastgfdm_matrix *matrix;
    for (int i = 0; i < s.n; i++)
        v[i] = x[i] * x[i] + 3 * y[i];
    OK(fastgfdm_cloud_derivative(s.cloud, 1, 0, 0, 2, NULL, &matrix));
    OK(fastgfdm_matrix_multiply(matrix, s.n, v, s.n, w));
    NEAR(misfit(s.n, w, 0, 2, 0), 0, 1e-9);
    OK(fastgfdm_cloud_laplacian(s.cloud, 2, NULL, &matrix));
    OK(fastgfdm_matrix_multiply(matrix, s.n, v, s.n, w));
    NEAR(misfit(s.n, w, 2, 0, 0), 0, 1e-8);
    OK(fastgfdm_cloud_interpolation(s.cloud, 1, ARRAY(0.5), ARRAY(0.25), NULL, 2, NULL, &matrix));
    OK(fastgfdm_matrix_multiply(matrix, s.n, v, 1, w));
    NEAR(w[0], 1, 1e-12);

    double area = 0;
    OK(fastgfdm_cloud_cells(s.cloud, NULL, &matrix));
    OK(fastgfdm_get_array(matrix, "cell_volumes", s.n, w));
    for (int i = 0; i < s.n; i++)
        area += w[i];
    NEAR(area, 1, 1e-12);

    restart(&s);
    OK(fastgfdm_solver_assemble(s.solver, &matrix));
    OK(fastgfdm_get_array(matrix, "right_hand_side", s.n, v));
    OK(fastgfdm_matrix_csr(matrix, 1, s.n, (int)number(matrix, "entries"), starts, columns, w));
    for (int i = 0; i < s.n; i++) {
        for (int k = starts[i]; k < starts[i + 1]; k++)
            v[i] -= w[k - 1] * x[columns[k - 1] - 1];
    }
    NEAR(misfit(s.n, v, 0, 0, 0), 0, 1e-12);
}

static void mending_fills_a_hole_and_carries_a_field_in_place(void)
{
    static int origins[MOST];
    square s = make_square(0.1, FASTGFDM_DIRICHLET);
    int kept = 0;
    for (int i = 0; i < s.n; i++) {
        if (hypot(x[i] - 0.5, y[i] - 0.5) > 0.08)
            x[kept] = x[i], y[kept] = y[i], v[kept++] = x[i] + y[i];
    }
    FAILS(INVALID_INPUT, "fastgfdm_cloud_mend", fastgfdm_cloud_origins(s.cloud, 0, s.n, origins));
    OK(fastgfdm_cloud_mend(s.domain, 0.1, kept, x, y, NULL, NULL, NULL, &s.cloud));
    s.n = fetch(s.cloud);
    EXPECT(s.n > kept && number(s.cloud, "added") == s.n - kept);
    OK(fastgfdm_cloud_carry(s.cloud, FASTGFDM_CARRY_INTERPOLATE, kept, v, s.n, v));
    NEAR(misfit(s.n, v, 0, 1, 1), 0, 1e-10);
    OK(fastgfdm_cloud_origins(s.cloud, 1, s.n, origins));
    EXPECT(origins[0] == 1 && origins[kept - 1] == kept && origins[s.n - 1] <= kept);
}

static void a_null_stale_or_mistaken_handle_is_a_status(void)
{
    square s = make_square(0.2, FASTGFDM_DIRICHLET);
    FAILS(INVALID_HANDLE, "NULL", solve(&s));
    FAILS(INVALID_HANDLE, "that of a cloud", fastgfdm_set_values(s.cloud, FASTGFDM_SOURCE, 1, u));
    FAILS(INVALID_HANDLE, "not a handle", fastgfdm_free(u));
    OK(fastgfdm_free(s.cloud));
    FAILS(INVALID_HANDLE, "freed", fastgfdm_free(s.cloud));
    s.solver = (fastgfdm_solver *)u;
    FAILS(INVALID_HANDLE, "freed", fastgfdm_solver_create(s.problem, s.cloud, NULL, &s.solver));
    EXPECT(s.solver == NULL);
}

static void bad_arguments_are_refused_and_the_objects_stay_usable(void)
{
    square s = make_square(0.05, FASTGFDM_DIRICHLET);
    fastgfdm_solution *solution;
    double not_a_number = NAN;
    FAILS(INVALID_INPUT, "NULL", fastgfdm_problem_create(NULL));
    FAILS(INVALID_INPUT, "negative", fastgfdm_set_values(s.problem, FASTGFDM_SOURCE, -1, u));
    FAILS(INVALID_INPUT, "coefficient is 7", fastgfdm_set_values(s.problem, 7, 1, u));
    FAILS(INVALID_INPUT, "no boundary 2", fastgfdm_set_boundary_values(s.problem, 2, FASTGFDM_VALUE, 1, u));
    FAILS(INVALID_INPUT, "method.scheme", fastgfdm_options_set(s.options, "scheme", "voronoi"));
    FAILS(INVALID_INPUT, "voronoi", fastgfdm_options_set(s.options, "method.scheme", "1"));
    FAILS(INVALID_INPUT, "whole number", fastgfdm_options_set_number(s.options, "threads", 1.5));
    FAILS(INVALID_INPUT, "tolerance", fastgfdm_options_set_number(s.options, "solver.tolerance", -1));
    FAILS(INVALID_INPUT, "it must be", fastgfdm_get_array(s.cloud, "x", s.n - 1, x));

    restart(&s);
    FAILS(INVALID_STATE, "nothing has been solved", fastgfdm_solver_solution(s.solver, &solution));
    FAILS(INVALID_INPUT, "u is NULL", fastgfdm_solver_solve(s.solver, FASTGFDM_GUESS_ZERO, s.n, NULL));
    OK(fastgfdm_set_function(s.solver, FASTGFDM_SOURCE, along_x, &not_a_number));
    FAILS(INVALID_INPUT, "source is NaN", solve(&s));
    OK(fastgfdm_set_values(s.solver, FASTGFDM_SOURCE, 1, ARRAY(0)));
    OK(solve(&s));
    NEAR(misfit(s.n, u, 0, 1, 0), 0, 1e-6);
}

static void an_unconverged_solve_fails_unless_the_host_opts_out(void)
{
    square s = make_square(0.05, FASTGFDM_DIRICHLET);
    OK(fastgfdm_options_set_number(s.options, "solver.max_iterations", 1));
    restart(&s);
    FAILS(NOT_CONVERGED, "did not converge", solve(&s));
    OK(fastgfdm_options_set(s.options, "solver.allow_unconverged", "true"));
    restart(&s);
    OK(solve(&s));
    EXPECT(number(s.solver, "converged") == 0);
}

static enum { GO_ON, REFUSE, CANCEL_FROM_A_THREAD, REENTER } reaction;

static void *cancel(void *solver)
{
    EXPECT(strcmp(fastgfdm_last_error(), "") == 0);
    OK(fastgfdm_cancel(solver));
    return NULL;
}

static int react(int stage, int iteration, double error_estimate, void *data)
{
    square *s = data;
    pthread_t thread;
    if (stage != FASTGFDM_STAGE_SOLVE || iteration != 1)
        return 0;
    if (reaction == CANCEL_FROM_A_THREAD)
        EXPECT(pthread_create(&thread, NULL, cancel, s->solver) == 0 && pthread_join(thread, NULL) == 0);
    if (reaction == REENTER) {
        FAILS(INVALID_STATE, "busy", solve(s));
        FAILS(INVALID_STATE, "busy", fastgfdm_free(s->solver));
    }
    return reaction == REFUSE;
}

static double checkerboard(const double *p, const double *normal, int index, void *data)
{
    return (p[0] - 0.5) * (p[1] - 0.5) > 0 ? 10 : 1;
}

/* By Keller's duality the flow across the checkerboard is the geometric mean of its two values. */
static void the_estimate_covers_the_error_and_asks_for_points_where_it_arises(void)
{
    square s = make_square(0.05, FASTGFDM_DIRICHLET);
    fastgfdm_solution *solution;
    double flow, error, at_probes[2], total = 0;
    OK(fastgfdm_set_function(s.problem, FASTGFDM_DIFFUSIVITY, checkerboard, NULL));
    restart(&s);
    FAILS(INVALID_STATE, "solve first", fastgfdm_solver_solution_with_error(s.solver, 0, NULL, &solution));
    OK(solve(&s));
    OK(fastgfdm_solver_solution(s.solver, &solution));
    FAILS(INVALID_INPUT, "solution_with_error", fastgfdm_solution_flow_error(solution, "in", &error));
    FAILS(INVALID_INPUT, "discretization_error", fastgfdm_get_number(solution, "discretization_error", &error));
    FAILS(INVALID_INPUT, "outside", fastgfdm_solver_solution_with_error(s.solver, 1, ARRAY(2, 0, 0), &solution));
    FAILS(INVALID_INPUT, "NULL", fastgfdm_solver_solution_with_error(s.solver, 1, NULL, &solution));
    FAILS(INVALID_INPUT, "negative", fastgfdm_solver_solution_with_error(s.solver, -1, x, &solution));

    OK(fastgfdm_solver_solution_with_error(s.solver, 2, ARRAY(0.49, 0.51, 0, 0.02, 0.1, 0), &solution));
    OK(fastgfdm_solution_flow(solution, "in", &flow));
    OK(fastgfdm_solution_flow_error(solution, "in", &error));
    EXPECT(error > fabs(flow - sqrt(10)) / 3 && error < 0.2 * flow);
    OK(fastgfdm_get_array(solution, "probe_errors", 2, at_probes));
    EXPECT(at_probes[0] > 10 * at_probes[1] && at_probes[1] > 0);
    OK(fastgfdm_get_array(solution, "error_share", s.n, v));
    OK(fastgfdm_solution_radii(solution, 0.005, s.n, w));
    int worst = 0, coarsest = 0;
    for (int i = 0; i < s.n; i++) {
        total += v[i];
        worst = v[i] > v[worst] ? i : worst;
        coarsest = w[i] > w[coarsest] ? i : coarsest;
    }
    NEAR(total, number(solution, "discretization_error"), 1e-12);
    EXPECT(total >= 0.999 * error / flow && number(solution, "value_error") > 0);
    EXPECT(hypot(x[worst] - 0.5, y[worst] - 0.5) < 0.05 && w[worst] < 0.025 && w[coarsest] > 4 * w[worst]);
    FAILS(INVALID_INPUT, "between 0 and 1", fastgfdm_solution_radii(solution, 2, s.n, w));
    FAILS(INVALID_INPUT, "length of h", fastgfdm_solution_radii(solution, 0.01, s.n - 1, w));

    /* Where the scheme is exact there is no error, also after a change of the boundary's values. */
    OK(fastgfdm_set_values(s.solver, FASTGFDM_DIFFUSIVITY, 1, ARRAY(2)));
    OK(fastgfdm_set_boundary_values(s.solver, 1, FASTGFDM_VALUE, 1, ARRAY(0.25)));
    OK(solve(&s));
    OK(fastgfdm_solver_solution_with_error(s.solver, 0, NULL, &solution));
    NEAR(number(solution, "discretization_error"), 0, 1e-6);
}

static void a_cloud_is_found_for_an_accuracy_or_the_option_is_refused(void)
{
    square s = make_square(0.1, FASTGFDM_DIRICHLET);
    fastgfdm_solution *solution;
    fastgfdm_cloud *cloud;
    double flow;
    OK(fastgfdm_options_set(s.options, "cloud.accuracy", "0.005"));
    FAILS(INVALID_INPUT, "cloud.accuracy", fastgfdm_solver_create(s.problem, s.cloud, s.options, &s.solver));
    FAILS(INVALID_INPUT, "cloud.accuracy", fastgfdm_cloud_from_points(s.domain, s.n, x, y, NULL, 0, NULL, s.options, &cloud));
    FAILS(INVALID_INPUT, "cloud.accuracy", fastgfdm_cloud_mend(s.domain, 0.1, s.n, x, y, NULL, NULL, s.options, &cloud));
    FAILS(INVALID_INPUT, "cloud.accuracy", fastgfdm_cloud_generate(s.domain, 0, NULL, s.options, &cloud));
    OK(fastgfdm_set_values(s.problem, FASTGFDM_SOURCE, s.n, x));
    FAILS(INVALID_INPUT, "no array", fastgfdm_cloud_generate(s.domain, 0, s.problem, s.options, &cloud));
    OK(fastgfdm_set_values(s.problem, FASTGFDM_SOURCE, 1, ARRAY(0)));

    OK(fastgfdm_set_function(s.problem, FASTGFDM_DIFFUSIVITY, checkerboard, NULL));
    OK(fastgfdm_cloud_generate(s.domain, 0, s.problem, s.options, &s.cloud));
    EXPECT(number(s.cloud, "accuracy_met") == 1 && number(s.cloud, "discretization_error") <= 0.005 && number(s.cloud, "refinements") > 1);
    s.n = (int)number(s.cloud, "points");
    double *values = malloc(s.n * sizeof *values);
    restart(&s);
    OK(fastgfdm_solver_solve(s.solver, FASTGFDM_GUESS_ZERO, s.n, values));
    free(values);
    OK(fastgfdm_solver_solution(s.solver, &solution));
    OK(fastgfdm_solution_flow(solution, "in", &flow));
    NEAR(flow / sqrt(10), 1, 0.005);

    OK(fastgfdm_options_set(s.options, "cloud.max_points", "300"));
    FAILS(NOT_CONVERGED, "cloud.max_points", fastgfdm_cloud_generate(s.domain, 0, s.problem, s.options, &cloud));
    OK(fastgfdm_options_set(s.options, "solver.allow_unconverged", "true"));
    OK(fastgfdm_cloud_generate(s.domain, 0, s.problem, s.options, &cloud));
    EXPECT(number(cloud, "accuracy_met") == 0 && number(cloud, "points") <= 300);
}

static void a_cancelled_solver_can_be_used_again(void)
{
    square s = make_square(0.05, FASTGFDM_DIRICHLET);
    OK(fastgfdm_options_set_progress(s.options, react, &s));
    restart(&s);
    reaction = REFUSE;
    FAILS(CANCELLED, "progress function", solve(&s));
    reaction = CANCEL_FROM_A_THREAD;
    FAILS(CANCELLED, "cancel", solve(&s));
    reaction = REENTER;
    OK(solve(&s));
    NEAR(misfit(s.n, u, 0, 1, 0), 0, 1e-6);
}

static void the_hosts_floating_point_settings_neither_matter_nor_change(void)
{
    square s = make_square(0.03, FASTGFDM_DIRICHLET);
    restart(&s);
    OK(solve(&s));
    restart(&s);
    fesetround(FE_UPWARD);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    int traps = fegetexcept();
    OK(fastgfdm_solver_solve(s.solver, FASTGFDM_GUESS_ZERO, s.n, v));
    EXPECT(fegetround() == FE_UPWARD && fegetexcept() == traps);
    fesetenv(FE_DFL_ENV);
    EXPECT(memcmp(u, v, s.n * sizeof *u) == 0);
}

static void memory_stays_flat_over_10000_solves(void)
{
    square s = make_square(0.5, FASTGFDM_DIRICHLET);
    struct rusage early, late;
    for (int step = 0; step < 10000; step++) {
        if (step == 5000)
            getrusage(RUSAGE_SELF, &early);
        restart(&s);
        OK(solve(&s));
    }
    getrusage(RUSAGE_SELF, &late);
    EXPECT(late.ru_maxrss - early.ru_maxrss < 10000);
}

/* .ci/c-api runs this a second time, with FASTGFDM_MPI_LIBRARY naming a file that does not exist. */
static void a_missing_or_unstarted_mpi_is_a_status(void)
{
    fastgfdm_ranks *ranks;
    if (getenv("FASTGFDM_MPI_LIBRARY"))
        FAILS(UNAVAILABLE, "install", fastgfdm_ranks_create(0, &ranks));
    else
        FAILS(INVALID_INPUT, "MPI_Init", fastgfdm_ranks_create(0, &ranks));
}

static double heat_in(const double *position, const double *normal, int index, double value, double t, void *data)
{
    return 2 * t;
}

static void a_table_and_radiation_make_a_steady_problem_nonlinear(void)
{
    square s = make_square(0.2, FASTGFDM_FLUX);
    fastgfdm_solver *solver;

    /* With eta = 1 + u, the wall passes u + u^2 / 2, which at u = 2 is what radiation brings. */
    OK(fastgfdm_set_table(s.problem, FASTGFDM_DIFFUSIVITY, FASTGFDM_OF_U, 2, ARRAY(0, 10), ARRAY(1, 11)));
    OK(fastgfdm_set_boundary_values(s.problem, 1, FASTGFDM_VALUE, 1, ARRAY(0)));
    OK(fastgfdm_set_boundary_values(s.problem, 1, FASTGFDM_EMISSIVITY, 1, ARRAY(1)));
    OK(fastgfdm_set_boundary_values(s.problem, 1, FASTGFDM_RADIATION_AMBIENT, 1, ARRAY(pow(16 + 4 / 5.670374419e-8, 0.25))));
    OK(fastgfdm_solver_create(s.problem, s.cloud, NULL, &solver));
    OK(fastgfdm_solver_solve(solver, FASTGFDM_GUESS_ZERO, s.n, u));
    NEAR(probe(solver, 1, 0.5, 0), 2, 1e-6);
    FAILS(INVALID_INPUT, "steady", fastgfdm_solver_step(solver, 1));
    FAILS(INVALID_INPUT, "out of order", fastgfdm_set_table(solver, FASTGFDM_SOURCE, FASTGFDM_OF_U, 2, ARRAY(1, 0), ARRAY(1, 1)));
    OK(fastgfdm_free(solver));
}

static void a_solver_in_time_melts_undoes_a_step_and_moves_its_matter(void)
{
    square s = make_square(0.2, FASTGFDM_FLUX);
    fastgfdm_problem *problem;
    fastgfdm_solver *solver;
    fastgfdm_solution *solution;
    fastgfdm_cloud *mended;
    OK(fastgfdm_problem_create(&problem));
    OK(fastgfdm_set_law(problem, FASTGFDM_SOURCE, FASTGFDM_OF_TIME, heat_in, NULL));
    OK(fastgfdm_set_values(problem, FASTGFDM_CAPACITY, 1, ARRAY(2)));
    OK(fastgfdm_set_values(problem, FASTGFDM_LATENT_HEAT, 1, ARRAY(8)));
    OK(fastgfdm_problem_set_melting(problem, 1, 1));
    OK(fastgfdm_solver_create_in_time(problem, s.cloud, NULL, 0, 1e-3, &solver));
    for (int i = 0; i < s.n; i++)
        u[i] = 0.5;
    OK(fastgfdm_solver_set_state(solver, s.n, u, NULL));

    /* By the time t, the source has brought t^2. */
    OK(fastgfdm_solver_advance(solver, 2));
    OK(fastgfdm_solver_solution(solver, &solution));
    NEAR(number(solution, "melted"), 3.0 / 8, 1e-6);
    OK(fastgfdm_solver_step(solver, 5));
    OK(fastgfdm_solver_undo(solver));
    FAILS(INVALID_STATE, "no step", fastgfdm_solver_undo(solver));
    NEAR(number(solver, "time"), 2, 0);

    int n = fetch(s.cloud);
    for (int i = 0; i < n; i++)
        x[i] *= x[i];
    OK(fastgfdm_cloud_mend(s.domain, 0.2, n, x, y, NULL, NULL, NULL, &mended));
    OK(fastgfdm_solver_move_points(solver, mended));
    NEAR(number(solver, "energy"), 5, 1e-6);
    OK(fastgfdm_solver_step(solver, 2));
    NEAR(number(solver, "energy"), 17, 1e-6);
    OK(fastgfdm_get_array(solver, "u", (int)number(mended, "points"), u));
    OK(fastgfdm_free(solution));
    OK(fastgfdm_free(solver));
    OK(fastgfdm_free(mended));
    OK(fastgfdm_free(problem));
}

#define RUN(test) (argc > 1 && !strstr(#test, argv[1]) ? (void)0 : (puts(#test), test()))

int main(int argc, char **argv)
{
    RUN(every_kind_of_boundary_gives_its_linear_solution);
    RUN(a_solver_follows_every_change_and_rebuilds_only_what_it_must);
    RUN(a_graded_cloud_is_fitted_to_a_jump);
    RUN(polygons_and_surfaces_are_domains);
    RUN(the_hosts_own_points_work_with_a_domain_or_with_normals);
    RUN(operators_and_the_assembled_system_are_exact_for_polynomials);
    RUN(mending_fills_a_hole_and_carries_a_field_in_place);
    RUN(a_table_and_radiation_make_a_steady_problem_nonlinear);
    RUN(a_solver_in_time_melts_undoes_a_step_and_moves_its_matter);
    RUN(a_null_stale_or_mistaken_handle_is_a_status);
    RUN(bad_arguments_are_refused_and_the_objects_stay_usable);
    RUN(an_unconverged_solve_fails_unless_the_host_opts_out);
    RUN(the_estimate_covers_the_error_and_asks_for_points_where_it_arises);
    RUN(a_cloud_is_found_for_an_accuracy_or_the_option_is_refused);
    RUN(a_cancelled_solver_can_be_used_again);
    RUN(the_hosts_floating_point_settings_neither_matter_nor_change);
    RUN(memory_stays_flat_over_10000_solves);
    RUN(a_missing_or_unstarted_mpi_is_a_status);
    RUN(the_native_back_ends_give_the_same_solution);
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

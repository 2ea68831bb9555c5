/* A wall of two layers on any number of ranks. Each rank brings its own rows of a lattice, with the diffusivity at each point. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <fastgfdm.h>
#include <mpi.h>

enum { SIDE = 60 };

static const double jump = 1e4, spacing = 1.0 / (SIDE - 1);

static void check(int status)
{
    if (status != FASTGFDM_OK) {
        fprintf(stderr, "%s\n", fastgfdm_last_error());
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    }
}

int main(int argc, char **argv)
{
    static double x[SIDE * SIDE], y[SIDE * SIDE], eta[SIDE * SIDE], u[SIDE * SIDE];
    int rank, size, n = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    for (int row = SIDE * rank / size; row < SIDE * (rank + 1) / size; row++) {
        for (int column = 0; column < SIDE; column++, n++) {
            x[n] = column * spacing;
            y[n] = row * spacing;
            eta[n] = x[n] < 0.5 ? 1 : jump;
        }
    }

    const double corner[] = {0, 0}, opposite[] = {1, 1}, h = 2.5 * spacing, one = 1;
    fastgfdm_domain *wall;
    fastgfdm_problem *problem;
    int hot;
    check(fastgfdm_domain_box(2, corner, opposite, &wall));
    check(fastgfdm_problem_create(&problem));
    check(fastgfdm_problem_add_boundary(problem, FASTGFDM_DIRICHLET, "left", NULL, NULL));
    check(fastgfdm_problem_add_boundary(problem, FASTGFDM_DIRICHLET, "right", "hot", &hot));
    check(fastgfdm_set_boundary_values(problem, hot, FASTGFDM_VALUE, 1, &one));

    // region c-ranks
    fastgfdm_ranks *ranks;
    fastgfdm_options *options;
    check(fastgfdm_ranks_create(MPI_Comm_c2f(MPI_COMM_WORLD), &ranks));
    check(fastgfdm_options_create(&options));
    check(fastgfdm_options_set_ranks(options, ranks));

    /* n, x, y, eta and u are this rank's own. */
    fastgfdm_cloud *cloud;
    fastgfdm_solver *solver;
    check(fastgfdm_cloud_from_points(wall, n, x, y, NULL, 1, &h, options, &cloud));
    check(fastgfdm_solver_create(problem, cloud, options, &solver));
    check(fastgfdm_set_values(solver, FASTGFDM_DIFFUSIVITY, n, eta));
    check(fastgfdm_solver_solve(solver, FASTGFDM_GUESS_ZERO, n, u));
    // endregion

    /* The layers meet midway between two columns, where the scheme is exact. */
    const double exact_flow = 1 / (0.5 + 0.5 / jump), position[] = {0.25, 0.8, 0};
    fastgfdm_solution *solution;
    double flow, probe, total, error = 0;
    check(fastgfdm_solver_solution(solver, &solution));
    check(fastgfdm_solution_flow(solution, "hot", &flow));
    check(fastgfdm_solution_probe(solution, position, &probe));
    check(fastgfdm_get_number(cloud, "total_points", &total));
    for (int i = 0; i < n; i++)
        error = fmax(error, fabs(u[i] - exact_flow * (fmin(x[i], 0.5) + fmax(x[i] - 0.5, 0) / jump)));

    /* A mistake on one rank fails the call on all, and leaves none waiting. */
    const int refusal = fastgfdm_solver_solve(solver, FASTGFDM_GUESS_ZERO, rank == size - 1 ? n - 1 : n, u);

    printf("rank %d: %d of %g points, largest error %.1e, flow %.6f, expected %.6f\n", rank, n, total, error, flow, exact_flow);
    void *objects[] = {solution, solver, cloud, options, ranks, problem, wall};
    for (size_t k = 0; k < sizeof objects / sizeof *objects; k++)
        check(fastgfdm_free(objects[k]));
    MPI_Finalize();

    const int exact = error < 1e-6 && fabs(flow - exact_flow) < 1e-5 && fabs(probe - 0.25 * exact_flow) < 1e-6;
    return exact && total == SIDE * SIDE && refusal == FASTGFDM_INVALID_INPUT ? EXIT_SUCCESS : EXIT_FAILURE;
}

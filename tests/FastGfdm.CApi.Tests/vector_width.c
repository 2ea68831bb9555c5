/* Generates, fits and solves in 2D and 3D, and prints the SIMD width that ran, or why nothing could. Small enough for an emulator. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <fastgfdm.h>

static double two_strips(const double *p, const double *normal, int index, void *data) { return p[0] < 0.5 ? 1 : 1e6; }

int main(void)
{
    static double u[20000];
    const double corner[] = {0, 0, 0}, opposite[] = {1, 1, 1}, one = 1;
    double width = 0;
    for (int dimension = 2; dimension <= 3; dimension++) {
        const double position[] = {0.25, 0.5, dimension == 3 ? 0.5 : 0};
        fastgfdm_domain *box;
        fastgfdm_problem *problem;
        fastgfdm_cloud *cloud;
        fastgfdm_solver *solver;
        fastgfdm_solution *solution;
        double points, value;
        if (fastgfdm_domain_box(dimension, corner, opposite, &box) || fastgfdm_problem_create(&problem)
            || fastgfdm_set_function(problem, FASTGFDM_DIFFUSIVITY, two_strips, NULL)
            || fastgfdm_problem_add_boundary(problem, FASTGFDM_DIRICHLET, "left", NULL, NULL)
            || fastgfdm_problem_add_boundary(problem, FASTGFDM_FLUX, "right", NULL, NULL)
            || fastgfdm_set_boundary_values(problem, 1, FASTGFDM_VALUE, 1, &one)
            || fastgfdm_cloud_generate(box, dimension == 2 ? 0.05 : 0.25, problem, NULL, &cloud)
            || fastgfdm_get_number(cloud, "points", &points) || fastgfdm_solver_create(problem, cloud, NULL, &solver)
            || fastgfdm_solver_solve(solver, FASTGFDM_GUESS_ZERO, (int)points, u) || fastgfdm_solver_solution(solver, &solution)
            || fastgfdm_solution_probe(solution, position, &value) || fastgfdm_get_number(solution, "simd_width", &width)) {
            puts(fastgfdm_last_error());
            return EXIT_SUCCESS;
        }
        if (!(fabs(value - 0.25) < 1e-3)) {
            printf("u is %g in %dD, but should be 0.25\n", value, dimension);
            return EXIT_FAILURE;
        }
    }
    printf("width %g\n", width);
    return EXIT_SUCCESS;
}

/* NAFEMS T3: a steel bar, one end of which is heated as a sine in time. Only the right-hand side ever changes. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

// region c-check
#include <fastgfdm.h>

static void check(int status)
{
    if (status != FASTGFDM_OK) {
        fprintf(stderr, "%s\n", fastgfdm_last_error());
        exit(EXIT_FAILURE);
    }
}
// endregion

int main(void)
{
    // region c-time-loop
    const double conductivity = 35, capacity = 7200 * 440.5, step = 0.1, pi = acos(-1);
    const double corner[] = {0, 0}, opposite[] = {0.1, 0.01};
    fastgfdm_domain *bar;
    fastgfdm_cloud *cloud;
    double points;
    check(fastgfdm_domain_box(2, corner, opposite, &bar));
    check(fastgfdm_cloud_generate(bar, 0.0015, NULL, NULL, &cloud));
    check(fastgfdm_get_number(cloud, "points", &points));

    /* BDF2 replaces du/dt by (3u - 4 now + before) / (2 step). */
    const double reaction = 1.5 * capacity / step;
    fastgfdm_problem *problem;
    fastgfdm_solver *solver;
    int hot_end;
    check(fastgfdm_problem_create(&problem));
    check(fastgfdm_set_values(problem, FASTGFDM_DIFFUSIVITY, 1, &conductivity));
    check(fastgfdm_set_values(problem, FASTGFDM_REACTION, 1, &reaction));
    check(fastgfdm_problem_add_boundary(problem, FASTGFDM_DIRICHLET, "left", NULL, NULL));
    check(fastgfdm_problem_add_boundary(problem, FASTGFDM_DIRICHLET, "right", NULL, &hot_end));
    check(fastgfdm_solver_create(problem, cloud, NULL, &solver));

    const int n = (int)points;
    double *now = (double *)calloc(3 * n, sizeof *now), *before = now + n, *source = before + n;
    for (int k = 1; k <= 320; k++) {
        const double hot = 100 * sin(pi * k * step / 40);
        for (int i = 0; i < n; i++) {
            source[i] = capacity * (2 * now[i] - 0.5 * before[i]) / step;
            before[i] = now[i];
        }
        check(fastgfdm_set_values(solver, FASTGFDM_SOURCE, n, source));
        check(fastgfdm_set_boundary_values(solver, hot_end, FASTGFDM_VALUE, 1, &hot));
        check(fastgfdm_solver_solve(solver, FASTGFDM_GUESS_LAST, n, now));
    }

    const double position[] = {0.08, 0.005, 0};
    fastgfdm_solution *solution;
    double temperature;
    check(fastgfdm_solver_solution(solver, &solution));
    check(fastgfdm_solution_probe(solution, position, &temperature));
    // endregion

    double width;
    check(fastgfdm_get_number(solution, "simd_width", &width));
    printf("%.3f degrees at x = 0.08 m after 32 s, expected 36.60 +- 0.05; SIMD width %g\n", temperature, width);

    void *objects[] = {solution, solver, problem, cloud, bar};
    for (size_t k = 0; k < sizeof objects / sizeof *objects; k++)
        check(fastgfdm_free(objects[k]));
    free(now);
    return fabs(temperature - 36.60) <= 0.05 ? EXIT_SUCCESS : EXIT_FAILURE;
}

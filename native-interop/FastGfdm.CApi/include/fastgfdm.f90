! FastGfdm for Fortran 2018. Compile this file with the host, and link with -lfastgfdm. fastgfdm.h documents every function.
! A handle is a type(c_ptr), text ends with c_null_char, a function is passed as c_funloc(f), and a NULL array or text is left out.
module fastgfdm
    use, intrinsic :: iso_c_binding, only: c_char, c_double, c_f_pointer, c_funptr, c_int, c_null_char, c_ptr
    implicit none
    private :: c_char, c_double, c_f_pointer, c_funptr, c_int, c_null_char, c_ptr

    integer(c_int), parameter :: FASTGFDM_OK = 0, FASTGFDM_INVALID_INPUT = 1, FASTGFDM_NOT_CONVERGED = 2, &
            FASTGFDM_CANCELLED = 3, FASTGFDM_INVALID_HANDLE = 4, FASTGFDM_INVALID_STATE = 5, FASTGFDM_OUT_OF_MEMORY = 6, &
            FASTGFDM_UNAVAILABLE = 7, FASTGFDM_INTERNAL_ERROR = 8
    integer(c_int), parameter :: FASTGFDM_DIFFUSIVITY = 0, FASTGFDM_SOURCE = 1, FASTGFDM_REACTION = 2, &
            FASTGFDM_CAPACITY = 3, FASTGFDM_LATENT_HEAT = 4
    integer(c_int), parameter :: FASTGFDM_OF_U = 1, FASTGFDM_OF_TIME = 2, FASTGFDM_OF_BOTH = 3
    integer(c_int), parameter :: FASTGFDM_DIRICHLET = 0, FASTGFDM_NEUMANN = 1, FASTGFDM_FLUX = 2, FASTGFDM_ROBIN = 3, &
            FASTGFDM_HELD = 4
    integer(c_int), parameter :: FASTGFDM_VALUE = 0, FASTGFDM_COEFFICIENT = 1, FASTGFDM_WHERE = 2, &
            FASTGFDM_EMISSIVITY = 3, FASTGFDM_RADIATION_AMBIENT = 4
    integer(c_int), parameter :: FASTGFDM_GUESS_ZERO = 0, FASTGFDM_GUESS_LAST = 1, FASTGFDM_GUESS_GIVEN = 2
    integer(c_int), parameter :: FASTGFDM_CARRY_COPY = 0, FASTGFDM_CARRY_INTERPOLATE = 1, FASTGFDM_CARRY_SHARE = 2
    integer(c_int), parameter :: FASTGFDM_STAGE_CLOUD = 0, FASTGFDM_STAGE_NEIGHBOURS = 1, FASTGFDM_STAGE_ASSEMBLY = 2, &
            FASTGFDM_STAGE_SETUP = 3, FASTGFDM_STAGE_SOLVE = 4, FASTGFDM_STAGE_ESTIMATE = 5, FASTGFDM_STAGE_REFINEMENT = 6

    abstract interface
        real(c_double) function fastgfdm_function(position, normal, index, data) bind(c)
            import
            real(c_double), intent(in) :: position(3), normal(3)
            integer(c_int), value :: index
            type(c_ptr), value :: data
        end function

        real(c_double) function fastgfdm_law(position, normal, index, u, t, data) bind(c)
            import
            real(c_double), intent(in) :: position(3), normal(3)
            integer(c_int), value :: index
            real(c_double), value :: u, t
            type(c_ptr), value :: data
        end function

        integer(c_int) function fastgfdm_progress(stage, iteration, error_estimate, data) bind(c)
            import
            integer(c_int), value :: stage, iteration
            real(c_double), value :: error_estimate
            type(c_ptr), value :: data
        end function
    end interface

    interface
        type(c_ptr) function fastgfdm_last_error() bind(c)
            import
        end function

        integer(c_int) function fastgfdm_version(major, minor, patch) bind(c)
            import
            integer(c_int), intent(out) :: major, minor, patch
        end function

        integer(c_int) function fastgfdm_free(object) bind(c)
            import
            type(c_ptr), value :: object
        end function

        integer(c_int) function fastgfdm_get_number(object, name, value) bind(c)
            import
            type(c_ptr), value :: object
            character(kind=c_char), intent(in) :: name(*)
            real(c_double), intent(out) :: value
        end function

        integer(c_int) function fastgfdm_get_array(object, name, count, values) bind(c)
            import
            type(c_ptr), value :: object
            character(kind=c_char), intent(in) :: name(*)
            integer(c_int), value :: count
            real(c_double), intent(inout) :: values(*)
        end function

        integer(c_int) function fastgfdm_get_text(object, name, capacity, text, length) bind(c)
            import
            type(c_ptr), value :: object
            character(kind=c_char), intent(in) :: name(*)
            integer(c_int), value :: capacity
            character(kind=c_char), intent(out), optional :: text(*)
            integer(c_int), intent(out), optional :: length
        end function

        integer(c_int) function fastgfdm_cancel(solver_or_options) bind(c)
            import
            type(c_ptr), value :: solver_or_options
        end function

        integer(c_int) function fastgfdm_options_create(options) bind(c)
            import
            type(c_ptr), intent(out) :: options
        end function

        integer(c_int) function fastgfdm_options_set(options, key, value) bind(c)
            import
            type(c_ptr), value :: options
            character(kind=c_char), intent(in) :: key(*), value(*)
        end function

        integer(c_int) function fastgfdm_options_set_number(options, key, value) bind(c)
            import
            type(c_ptr), value :: options
            character(kind=c_char), intent(in) :: key(*)
            real(c_double), value :: value
        end function

        integer(c_int) function fastgfdm_options_set_progress(options, progress, data) bind(c)
            import
            type(c_ptr), value :: options, data
            type(c_funptr), value :: progress
        end function

        integer(c_int) function fastgfdm_options_set_grading(options, factor, data) bind(c)
            import
            type(c_ptr), value :: options, data
            type(c_funptr), value :: factor
        end function

        integer(c_int) function fastgfdm_options_set_ranks(options, ranks) bind(c)
            import
            type(c_ptr), value :: options, ranks
        end function

        integer(c_int) function fastgfdm_domain_box(dimension, corner, opposite, domain) bind(c)
            import
            integer(c_int), value :: dimension
            real(c_double), intent(in) :: corner(*), opposite(*)
            type(c_ptr), intent(out) :: domain
        end function

        integer(c_int) function fastgfdm_domain_polygon(rings, ring_sizes, x, y, domain) bind(c)
            import
            integer(c_int), value :: rings
            integer(c_int), intent(in) :: ring_sizes(*)
            real(c_double), intent(in) :: x(*), y(*)
            type(c_ptr), intent(out) :: domain
        end function

        integer(c_int) function fastgfdm_domain_surface(vertices, x, y, z, triangles, corners, base, domain) bind(c)
            import
            integer(c_int), value :: vertices, triangles, base
            real(c_double), intent(in) :: x(*), y(*), z(*)
            integer(c_int), intent(in) :: corners(*)
            type(c_ptr), intent(out) :: domain
        end function

        integer(c_int) function fastgfdm_cloud_generate(domain, h, problem, options, cloud) bind(c)
            import
            type(c_ptr), value :: domain, problem, options
            real(c_double), value :: h
            type(c_ptr), intent(out) :: cloud
        end function

        integer(c_int) function fastgfdm_cloud_from_points(domain, count, x, y, z, h_count, h, options, cloud) bind(c)
            import
            type(c_ptr), value :: domain, options
            integer(c_int), value :: count, h_count
            real(c_double), intent(in) :: x(*), y(*)
            real(c_double), intent(in), optional :: z(*), h(*)
            type(c_ptr), intent(out) :: cloud
        end function

        integer(c_int) function fastgfdm_cloud_from_normals(count, x, y, z, nx, ny, nz, h_count, h, options, cloud) &
                bind(c)
            import
            integer(c_int), value :: count, h_count
            real(c_double), intent(in) :: x(*), y(*), nx(*), ny(*)
            real(c_double), intent(in), optional :: z(*), nz(*), h(*)
            type(c_ptr), value :: options
            type(c_ptr), intent(out) :: cloud
        end function

        integer(c_int) function fastgfdm_cloud_mend(domain, h, count, x, y, z, diffusivity, options, cloud) bind(c)
            import
            type(c_ptr), value :: domain, options
            real(c_double), value :: h
            integer(c_int), value :: count
            real(c_double), intent(in) :: x(*), y(*)
            real(c_double), intent(in), optional :: z(*), diffusivity(*)
            type(c_ptr), intent(out) :: cloud
        end function

        integer(c_int) function fastgfdm_cloud_carry(cloud, how, old_count, old_values, count, values) bind(c)
            import
            type(c_ptr), value :: cloud
            integer(c_int), value :: how, old_count, count
            real(c_double), intent(in) :: old_values(*)
            real(c_double), intent(inout) :: values(*)
        end function

        integer(c_int) function fastgfdm_cloud_origins(cloud, base, count, origins) bind(c)
            import
            type(c_ptr), value :: cloud
            integer(c_int), value :: base, count
            integer(c_int), intent(out) :: origins(*)
        end function

        integer(c_int) function fastgfdm_problem_create(problem) bind(c)
            import
            type(c_ptr), intent(out) :: problem
        end function

        integer(c_int) function fastgfdm_problem_add_boundary(problem, kind, on, name, boundary) bind(c)
            import
            type(c_ptr), value :: problem
            integer(c_int), value :: kind
            character(kind=c_char), intent(in), optional :: on(*), name(*)
            integer(c_int), intent(out), optional :: boundary
        end function

        integer(c_int) function fastgfdm_set_values(problem_or_solver, coefficient, count, values) bind(c)
            import
            type(c_ptr), value :: problem_or_solver
            integer(c_int), value :: coefficient, count
            real(c_double), intent(in) :: values(*)
        end function

        integer(c_int) function fastgfdm_set_function(problem_or_solver, coefficient, function, data) bind(c)
            import
            type(c_ptr), value :: problem_or_solver, data
            integer(c_int), value :: coefficient
            type(c_funptr), value :: function
        end function

        integer(c_int) function fastgfdm_set_boundary_values(problem_or_solver, boundary, datum, count, values) bind(c)
            import
            type(c_ptr), value :: problem_or_solver
            integer(c_int), value :: boundary, datum, count
            real(c_double), intent(in) :: values(*)
        end function

        integer(c_int) function fastgfdm_set_boundary_function(problem_or_solver, boundary, datum, function, data) &
                bind(c)
            import
            type(c_ptr), value :: problem_or_solver, data
            integer(c_int), value :: boundary, datum
            type(c_funptr), value :: function
        end function

        integer(c_int) function fastgfdm_solver_create(problem, cloud, options, solver) bind(c)
            import
            type(c_ptr), value :: problem, cloud, options
            type(c_ptr), intent(out) :: solver
        end function

        integer(c_int) function fastgfdm_set_law(object, coefficient, of, law, data) bind(c)
            import
            type(c_ptr), value :: object, data
            integer(c_int), value :: coefficient, of
            type(c_funptr), value :: law
        end function

        integer(c_int) function fastgfdm_set_boundary_law(object, boundary, datum, of, law, data) bind(c)
            import
            type(c_ptr), value :: object, data
            integer(c_int), value :: boundary, datum, of
            type(c_funptr), value :: law
        end function

        integer(c_int) function fastgfdm_set_table(object, coefficient, of, rows, arguments, values) bind(c)
            import
            type(c_ptr), value :: object
            integer(c_int), value :: coefficient, of, rows
            real(c_double), intent(in) :: arguments(*), values(*)
        end function

        integer(c_int) function fastgfdm_set_boundary_table(object, boundary, datum, of, rows, arguments, values) bind(c)
            import
            type(c_ptr), value :: object
            integer(c_int), value :: boundary, datum, of, rows
            real(c_double), intent(in) :: arguments(*), values(*)
        end function

        integer(c_int) function fastgfdm_problem_set_melting(problem, solidus, liquidus) bind(c)
            import
            type(c_ptr), value :: problem
            real(c_double), value :: solidus, liquidus
        end function

        integer(c_int) function fastgfdm_solver_create_in_time(problem, cloud, options, start, accuracy, solver) bind(c)
            import
            type(c_ptr), value :: problem, cloud, options
            real(c_double), value :: start, accuracy
            type(c_ptr), intent(out) :: solver
        end function

        integer(c_int) function fastgfdm_solver_set_state(solver, count, u, liquid) bind(c)
            import
            type(c_ptr), value :: solver
            integer(c_int), value :: count
            real(c_double), intent(in) :: u(*)
            real(c_double), intent(in), optional :: liquid(*)
        end function

        integer(c_int) function fastgfdm_solver_advance(solver, time) bind(c)
            import
            type(c_ptr), value :: solver
            real(c_double), value :: time
        end function

        integer(c_int) function fastgfdm_solver_step(solver, size) bind(c)
            import
            type(c_ptr), value :: solver
            real(c_double), value :: size
        end function

        integer(c_int) function fastgfdm_solver_undo(solver) bind(c)
            import
            type(c_ptr), value :: solver
        end function

        integer(c_int) function fastgfdm_solver_move_points(solver, cloud) bind(c)
            import
            type(c_ptr), value :: solver, cloud
        end function

        integer(c_int) function fastgfdm_solver_solve(solver, guess, count, u) bind(c)
            import
            type(c_ptr), value :: solver
            integer(c_int), value :: guess, count
            real(c_double), intent(inout) :: u(*)
        end function

        integer(c_int) function fastgfdm_solver_solution(solver, solution) bind(c)
            import
            type(c_ptr), value :: solver
            type(c_ptr), intent(out) :: solution
        end function

        integer(c_int) function fastgfdm_solver_solution_with_error(solver, probes, positions, solution) bind(c)
            import
            type(c_ptr), value :: solver
            integer(c_int), value :: probes
            real(c_double), intent(in), optional :: positions(3, *)
            type(c_ptr), intent(out) :: solution
        end function

        integer(c_int) function fastgfdm_solver_assemble(solver, matrix) bind(c)
            import
            type(c_ptr), value :: solver
            type(c_ptr), intent(out) :: matrix
        end function

        integer(c_int) function fastgfdm_solution_probe(solution, position, value) bind(c)
            import
            type(c_ptr), value :: solution
            real(c_double), intent(in) :: position(*)
            real(c_double), intent(out) :: value
        end function

        integer(c_int) function fastgfdm_solution_flow(solution, name, flow) bind(c)
            import
            type(c_ptr), value :: solution
            character(kind=c_char), intent(in) :: name(*)
            real(c_double), intent(out) :: flow
        end function

        integer(c_int) function fastgfdm_solution_flow_error(solution, name, error) bind(c)
            import
            type(c_ptr), value :: solution
            character(kind=c_char), intent(in) :: name(*)
            real(c_double), intent(out) :: error
        end function

        integer(c_int) function fastgfdm_solution_radii(solution, accuracy, count, h) bind(c)
            import
            type(c_ptr), value :: solution
            real(c_double), value :: accuracy
            integer(c_int), value :: count
            real(c_double), intent(out) :: h(*)
        end function

        integer(c_int) function fastgfdm_cloud_derivative(cloud, dx, dy, dz, degree, options, matrix) bind(c)
            import
            type(c_ptr), value :: cloud, options
            integer(c_int), value :: dx, dy, dz, degree
            type(c_ptr), intent(out) :: matrix
        end function

        integer(c_int) function fastgfdm_cloud_laplacian(cloud, degree, options, matrix) bind(c)
            import
            type(c_ptr), value :: cloud, options
            integer(c_int), value :: degree
            type(c_ptr), intent(out) :: matrix
        end function

        integer(c_int) function fastgfdm_cloud_interpolation(cloud, count, x, y, z, degree, options, matrix) bind(c)
            import
            type(c_ptr), value :: cloud, options
            integer(c_int), value :: count, degree
            real(c_double), intent(in) :: x(*), y(*)
            real(c_double), intent(in), optional :: z(*)
            type(c_ptr), intent(out) :: matrix
        end function

        integer(c_int) function fastgfdm_cloud_cells(cloud, options, matrix) bind(c)
            import
            type(c_ptr), value :: cloud, options
            type(c_ptr), intent(out) :: matrix
        end function

        integer(c_int) function fastgfdm_matrix_csr(matrix, base, rows, entries, row_starts, columns, values) bind(c)
            import
            type(c_ptr), value :: matrix
            integer(c_int), value :: base, rows, entries
            integer(c_int), intent(out) :: row_starts(*), columns(*)
            real(c_double), intent(inout) :: values(*)
        end function

        integer(c_int) function fastgfdm_matrix_multiply(matrix, columns, x, rows, y) bind(c)
            import
            type(c_ptr), value :: matrix
            integer(c_int), value :: columns, rows
            real(c_double), intent(in) :: x(*)
            real(c_double), intent(out) :: y(*)
        end function

        integer(c_int) function fastgfdm_ranks_create(communicator, ranks) bind(c)
            import
            integer(c_int), value :: communicator
            type(c_ptr), intent(out) :: ranks
        end function
    end interface

contains
    ! The message of this thread's last failure, as a Fortran string.
    function fastgfdm_error_message() result(message)
        character(:), allocatable :: message
        character(kind=c_char), pointer :: letters(:)
        integer :: length
        call c_f_pointer(fastgfdm_last_error(), letters, [huge(length)])
        length = 0
        do while (letters(length + 1) /= c_null_char)
            length = length + 1
        end do
        allocate(character(length) :: message)
        if (length > 0) message = transfer(letters(:length), message)
    end function
end module
